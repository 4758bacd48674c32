#include "background/joint/joint_view.h"

#include <utility>

#include "background/season/period_guess.h"
#include "regimes/joint/correlation.h"

namespace vsbt {
namespace {

constexpr int kReweighings = 3;
// A regime with no noise counts as this share of the pooled variance in the typical one.
constexpr double kQuietest = 1e-3;
// The rows whose noise a row is first compared with.
constexpr int kNeighbours = 25;

// Prepares the data step by step.
class Viewer {
 public:
  Viewer(const Innovations& innovations, const Settings& settings, Monitor& monitor)
      : innovations_(innovations),
        settings_(settings),
        monitor_(monitor),
        columns_(innovations.channels.informative),
        precision_(innovations.precision.topRows(columns_)),
        root_(precision_.sqrt()),
        noise_(columns_),
        unit_(Column::Ones(columns_)),
        counts_((precision_ > 0).cast<double>().rowwise().sum()) {
    data_.rows.observed = innovations.rows.observed;
    data_.rows.weight = innovations.rows.weight.topRows(columns_);
    data_.prior = {Column(columns_), Column::Ones(columns_), Column(columns_),
                   settings.varies("noise")};
    for (int j = 0; j < columns_; ++j) {
      data_.prior.has_level[j] =
          innovations.fits[j].dynamics.wanders() || !settings.varies("level") ? 0 : 1;
      data_.prior.least_variance[j] = innovations.channels.all[j].least_variance;
    }
  }

  JointView given(const Segments& segments) {
    const Cells residual = innovations_.residuals().topRows(columns_);
    find_factors(residual);
    data_.rows.value = residual;
    data_.log_constant = whiten(data_.rows.value, 0) - factors_.cost();
    Cells means = innovations_.means.topRows(columns_).colwise() / noise_;
    factors_.whiten(means, Cells::Ones(columns_, means.cols()));
    for (const Segment& segment : innovations_.segments)
      data_.rows.value.middleCols(segment.begin, segment.length()).colwise() +=
          means.col(segment.regime);
    spread_first_weights();
    std::vector<Statistics> pools = standardise(segments);
    for (int round = 0; round < kReweighings; ++round) {
      if (!reweigh(segments, pools)) break;
      pools = standardise(segments);
    }
    data_.log_constant += tail_constant_ + log_precision() / 2 -
                          (counts_ * (noise_ * unit_).log()).sum() + data_.tails.log_prior() +
                          innovations_.channels.log_jacobian;
    for (int j = 0; j < columns_; ++j) data_.log_constant -= innovations_.fits[j].cost();
    if (data_.tails.heavy()) data_.precision = precision_;
    stake_jumps(segments, pools);
    return finish();
  }

  JointView first() {
    const int rows = count_of(data_.rows.observed);
    const auto values = innovations_.rows.value.topRows(columns_);
    Cells moves = Cells::Zero(columns_, rows);
    for (int j = 0; j < columns_; ++j) {
      for (int t = 0, last = -1; t < rows; ++t) {
        if (precision_(j, t) == 0) continue;
        if (last >= 0)
          moves(j, t) = (values(j, t) - values(j, last)) /
                        std::sqrt(1 + precision_(j, t) / precision_(j, last));
        last = t;
      }
    }
    find_factors(moves);
    whiten(moves, 0);
    data_.rows.value = values;
    whiten(data_.rows.value, 0);
    spread_first_weights();
    const Cells squares = moves.square() * precision_;
    if (settings_.student.value_or(true)) calm_rows(squares);
    // Clipped at four deviations, so that steps and spikes hardly count.
    const Column variance = (squares.min(16).rowwise().sum() / (counts_ - 1).max(1));
    rescale(pools_of(segments_between({}, rows)), variance);
    return finish();
  }

 private:
  void find_factors(const Cells& residual) {
    Cells standard = residual * root_;
    for (int j = 0; j < columns_; ++j) {
      const Column row = standard.row(j);
      // Where most residuals are 0, the rest say nothing of the noise.
      const double robust = robust_variance(row.square());
      const double plain = row.square().sum() / std::max(counts_[j], 1.0);
      noise_[j] = std::sqrt(std::max(std::min(robust, plain), data_.prior.least_variance[j]));
    }
    standard.colwise() /= noise_;
    data_.prior.least_variance /= noise_.square();
    factors_ = Factors(standard, precision_, monitor_);
  }

  // Residuals of the rows from `begin` on. Returns the log Jacobian of the factors.
  double whiten(Cells& residual, int begin) const {
    residual.colwise() /= noise_;
    if (factors_.count() == 0) return 0;
    const auto root = root_.middleCols(begin, residual.cols());
    residual *= root;
    const double log_jacobian = factors_.whiten(residual, root);
    residual /= root.max(1e-100);
    return log_jacobian;
  }

  // Whitening spreads a spike over its row.
  void spread_first_weights() {
    for (int j = 0; factors_.count() > 0 && j < columns_; ++j) {
      for (const Spike& spike : innovations_.fits[j].spikes) {
        auto weight = data_.rows.weight.col(spike.row);
        weight = weight.min(spike.weight * precision_.col(spike.row));
      }
    }
  }

  // A row that the moves to it and from it both show to be louder than its neighbours counts less.
  void calm_rows(const Cells& squares) {
    const Column size = squares.colwise().sum().transpose() /
                        (squares > 0).cast<double>().colwise().sum().transpose().max(1);
    const int rows = count_of(size);
    const double allowed = 1 + 3 * std::sqrt(2.0 / std::max(columns_, 1));
    std::vector<double> near;
    for (int begin = 0; begin < rows; begin += kNeighbours / 2) {
      const int first = std::clamp(begin - kNeighbours / 4, 0, std::max(rows - kNeighbours, 0));
      near.assign(size.data() + first, size.data() + std::min(first + kNeighbours, rows));
      const double usual = median_of(near);
      for (int t = begin; usual > 0 && t < std::min(begin + kNeighbours / 2, rows); ++t) {
        const double own = std::min(size[std::max(t, 1)], size[std::min(t + 1, rows - 1)]);
        auto weight = data_.rows.weight.col(t);
        if (own > allowed * usual)
          weight = weight.min(precision_.col(t) * usual / (2 * own - usual));
      }
    }
  }

  std::vector<Statistics> pools_of(const Segments& segments) const {
    std::vector<Statistics> pools(count_regimes(segments),
                                  Statistics::Zero(data_.rows.statistics_size()));
    for (const Segment& segment : segments)
      data_.rows.accumulate(segment.begin, segment.end, pools[segment.regime]);
    monitor_.tick(10 * precision_.size());
    return pools;
  }

  // The typical level is the mean of all rows.
  void rescale(const std::vector<Statistics>& pools, const Column& variance) {
    const JointLayout at = data_.rows.layout();
    Statistics all = Statistics::Zero(at.size());
    for (const Statistics& pool : pools) all += pool;
    const Column centre = at.mean(all);
    const Column typical = variance.max(data_.prior.least_variance);
    data_.prior.spread = (at.scatter(all, centre) / (typical * at.weight(all).max(1e-100))).max(1);
    data_.prior.least_variance /= typical;
    data_.rows.value.colwise() -= centre;
    data_.rows.value.colwise() *= typical.rsqrt();
    unit_ *= typical.sqrt();
  }

  // The typical variance is the geometric mean of the regimes', which no loud one dominates.
  std::vector<Statistics> standardise(const Segments& segments) {
    const JointLayout at = data_.rows.layout();
    const std::vector<Statistics> pools = pools_of(segments);
    Cells scatter(columns_, pools.size());
    Cells freedom(columns_, pools.size());
    for (int k = 0; k < count_of(pools); ++k) {
      scatter.col(k) = at.scatter(pools[k], data_.prior.has_level * at.mean(pools[k]));
      freedom.col(k) = (at.count(pools[k]) - data_.prior.has_level).max(1e-9);
    }
    const Column total = freedom.rowwise().sum();
    Column variance = (scatter.rowwise().sum() / total.max(1)).max(1e-100);
    if (data_.prior.noise_varies && pools.size() > 1) {
      const Cells ratio = ((scatter / freedom).colwise() / variance).max(kQuietest);
      // The logarithm of an estimate with v degrees of freedom is too low by about 1 / v.
      variance *= (((freedom * ratio.log() + freedom.min(1)).rowwise().sum() - 1) / total.max(1))
                      .min(0)
                      .exp();
    }
    rescale(pools, variance);
    return pools_of(segments);
  }

  // Returns whether any weight changed.
  bool reweigh(const Segments& segments, const std::vector<Statistics>& pools) {
    if (!settings_.student.value_or(true)) return false;
    std::vector<JointBelief> beliefs;
    beliefs.reserve(pools.size());
    for (const Statistics& pool : pools)
      beliefs.push_back(believe(data_.prior, data_.rows.layout(), pool));
    Cells squares(columns_, precision_.cols());
    for (const Segment& segment : segments) {
      const JointBelief& belief = beliefs[segment.regime];
      const Column precision = 1 / belief.variance;
      for (int t = segment.begin; t < segment.end; ++t)
        squares.col(t) = (data_.rows.value.col(t) - belief.mean).square() * precision;
    }
    squares = (precision_ > 0).select(squares * precision_, -1);
    data_.tails = Tails(squares, settings_.student, monitor_);
    tail_constant_ = 0;
    if (!data_.tails.heavy()) {
      data_.rows.weight = precision_;
      return false;
    }
    for (int t = 0; t < squares.cols(); ++t) tail_constant_ += data_.tails.weigh(squares.col(t));
    data_.rows.weight = squares * precision_;
    return true;
  }

  double log_precision() const {
    LogProduct product;
    for (Eigen::Index i = 0; i < precision_.size(); ++i) {
      if (precision_(i) > 0) product.multiply(precision_(i));
    }
    return product.log();
  }

  // The rows are charged as if the jumps were still in them, and a cut there wins that back.
  void stake_jumps(const Segments& segments, const std::vector<Statistics>& pools) {
    for (int k = 0; k < count_of(innovations_.jumps); ++k) {
      const Jumps& jumps = innovations_.jumps[k];
      if (jumps.removed.size() == 0) continue;
      Cells removed = jumps.removed;
      whiten(removed, jumps.cut);
      const JointRegime regime(data_, pools[segments[k + 1].regime]);
      double gain = 0;
      for (int i = 0, t = jumps.cut; i < removed.cols(); ++i, ++t) {
        const Column value = data_.rows.value.col(t);
        gain +=
            regime.log_density(value, t) - regime.log_density(value + removed.col(i) / unit_, t);
      }
      // A stake stays below that of a known cut.
      const double stake = std::clamp(gain - jumps.cost, 0.0, kKnownStake / 100);
      data_.log_constant -= std::min(gain, jumps.cost) + stake;
      if (stake > 0) data_.stakes.push_back({jumps.cut, stake});
    }
  }

  JointView finish() {
    data_.rows.has_products =
        columns_ > 1 && columns_ <= kMostCorrelatedColumns && settings_.varies("correlation");
    return {std::move(data_), std::move(factors_)};
  }

  const Innovations& innovations_;
  const Settings& settings_;
  Monitor& monitor_;
  int columns_;
  Cells precision_;
  Cells root_;
  Column noise_;  // The unit of each column before whitening.
  Column unit_;   // And after.
  Column counts_;
  Factors factors_;
  JointData data_;
  double tail_constant_ = 0;
};

}  // namespace

JointView view_given(const Innovations& innovations, const Segments& segments,
                     const Settings& settings, Monitor& monitor) {
  return Viewer(innovations, settings, monitor).given(segments);
}

JointView first_view(const Innovations& innovations, const Settings& settings, Monitor& monitor) {
  return Viewer(innovations, settings, monitor).first();
}

}  // namespace vsbt
