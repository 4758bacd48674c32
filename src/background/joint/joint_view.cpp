#include "background/joint/joint_view.h"

#include <Eigen/Cholesky>
#include <utility>

#include "background/joint/first_look.h"
#include "background/joint/typical.h"
#include "regimes/joint/correlation.h"

namespace vsbt {
namespace {

constexpr int kReweighings = 3;
// The heaviest tails that are fitted.
constexpr double kLeastDegrees = 3;

// Prepares the data step by step.
class Viewer {
 public:
  // The noise and the factors are read from `residual`.
  Viewer(const Innovations& innovations, const Cells& residual, const Settings& settings,
         Monitor& monitor)
      : innovations_(innovations),
        settings_(settings),
        monitor_(monitor),
        columns_(innovations.channels.informative),
        precision_(innovations.precision.topRows(columns_)),
        whitener_(innovations.whitener(residual, monitor)),
        unit_(Column::Ones(columns_)),
        counts_((precision_ > 0).cast<double>().rowwise().sum()) {
    data_.rows.observed = innovations.rows.observed;
    data_.rows.weight = innovations.rows.weight.topRows(columns_);
    data_.prior = {Column(columns_), Column::Ones(columns_),
                   innovations.channels.least_variances() / whitener_.noise().square(),
                   settings.varies("noise")};
    for (int j = 0; j < columns_; ++j) {
      data_.prior.has_level[j] =
          innovations.fits[j].dynamics.wanders() || !settings.varies("level") ? 0 : 1;
    }
  }

  JointView given(Cells residual, const Segments& segments) {
    const Factors& factors = whitener_.factors();
    data_.rows.value = std::move(residual);
    data_.log_constant = whitener_.whiten(data_.rows.value) - factors.cost();
    Cells means = innovations_.means.topRows(columns_).colwise() / whitener_.noise();
    factors.whiten(means, Cells::Ones(columns_, means.cols()));
    for (const Segment& segment : innovations_.segments)
      data_.rows.value.middleCols(segment.begin, segment.length()).colwise() +=
          means.col(segment.regime);
    spread_first_weights();
    std::vector<Statistics> pools = standardise(segments);
    for (int round = 0; round < kReweighings; ++round) {
      reweigh(segments, pools);
      pools = standardise(segments);
      if (!data_.tails.heavy()) break;
    }
    data_.log_constant += tail_constant_ + log_precision() / 2 -
                          (counts_ * (whitener_.noise() * unit_).log()).sum() +
                          data_.tails.log_prior() + innovations_.channels.log_jacobian;
    for (int j = 0; j < columns_; ++j) data_.log_constant -= innovations_.fits[j].cost();
    data_.log_constant += slack_of_typical_level(data_.rows.layout(), pools, data_.prior);
    if (data_.tails.heavy()) data_.precision = precision_;
    stake_jumps(segments, pools);
    return finish();
  }

  JointView first(Cells moves) {
    const int rows = count_of(data_.rows.observed);
    whitener_.whiten(moves);
    data_.rows.value = innovations_.rows.value.topRows(columns_);
    whitener_.whiten(data_.rows.value);
    spread_first_weights();
    const Cells squares = moves.square() * precision_;
    if (settings_.student.value_or(true)) {
      data_.rows.weight =
          data_.rows.weight.min(precision_.rowwise() * calm_weights(squares).transpose());
    }
    // Clipped at four deviations, so that steps and spikes hardly count.
    const Column variance = (squares.min(16).rowwise().sum() / (counts_ - 1).max(1));
    rescale(pools_of(segments_between({}, rows)), variance);
    return finish();
  }

 private:
  // Whitening spreads a spike over its row, the more thinly the more columns there are.
  void spread_first_weights() {
    for (int j = 0; whitener_.factors().count() > 0 && j < columns_; ++j) {
      for (const Spike& spike : innovations_.fits[j].spikes) {
        auto weight = data_.rows.weight.col(spike.row);
        weight = weight.min(std::min(spike.weight * columns_, 1.0) * precision_.col(spike.row));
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

  void rescale(const std::vector<Statistics>& pools, const Column& variance) {
    const JointLayout at = data_.rows.layout();
    Statistics all = Statistics::Zero(at.size());
    for (const Statistics& pool : pools) all += pool;
    const Column typical = variance.max(data_.prior.least_variance);
    // What naming a column, a size and a row costs.
    const double price = std::log(precision_.size() + 1) + std::log(precision_.cols()) / 2;
    const Column centre = typical_level(at, pools, typical, price);
    data_.prior.spread = (at.scatter(all, centre) / (typical * at.weight(all).max(1e-100))).max(1);
    data_.prior.least_variance /= typical;
    data_.rows.value.colwise() -= centre;
    data_.rows.value.colwise() *= typical.rsqrt();
    unit_ *= typical.sqrt();
  }

  std::vector<Statistics> standardise(const Segments& segments) {
    const std::vector<Statistics> pools = pools_of(segments);
    rescale(pools, typical_variance(data_.rows.layout(), pools, data_.prior));
    return pools_of(segments);
  }

  // Of the standardised residuals, and -1 where missing. If the pools have products, the residuals
  // are first made independent.
  Cells squares_given(const Segments& segments, const std::vector<Statistics>& pools) const {
    std::vector<JointBelief> beliefs;
    beliefs.reserve(pools.size());
    for (const Statistics& pool : pools)
      beliefs.push_back(believe(data_.prior, data_.rows.layout(), pool));
    Cells residual = data_.rows.value;
    for (const Segment& segment : segments) {
      const JointBelief& belief = beliefs[segment.regime];
      const Column unit = belief.variance.rsqrt();
      for (int t = segment.begin; t < segment.end; ++t)
        residual.col(t) = (residual.col(t) - belief.mean) * unit * whitener_.root().col(t);
      if (belief.correlation.size() == 0) continue;
      const Eigen::LLT<Matrix> factor(belief.correlation);
      Eigen::Ref<Matrix> own = residual.middleCols(segment.begin, segment.length()).matrix();
      if (factor.info() == Eigen::Success) factor.matrixL().solveInPlace(own);
    }
    return (precision_ > 0).select(residual.square(), -1);
  }

  void reweigh(const Segments& segments, const std::vector<Statistics>& pools) {
    if (!settings_.student.value_or(true)) return;
    // A value that later rows carry on is a jump, and not wild.
    std::vector<bool> may_be_wild(columns_);
    for (int j = 0; j < columns_; ++j) {
      const ColumnFit& fit = innovations_.fits[j];
      may_be_wild[j] = !fit.dynamics.persists() || !fit.spikes.empty();
    }
    Cells squares = squares_given(segments, pools);
    data_.tails = Tails(squares, may_be_wild, settings_.student, monitor_);
    if (data_.tails.by_row() && pools.size() > 1 && has_products()) {
      // A regime's own correlation looks like heavy rows too.
      data_.rows.has_products = true;
      Cells independent = squares_given(segments, pools_of(segments));
      data_.rows.has_products = false;
      Tails tails(independent, may_be_wild, settings_.student, monitor_);
      if (tails.by_row()) squares = std::move(independent);
      if (tails.by_row() || !tails.heavy()) data_.tails = std::move(tails);
    }
    tail_constant_ = 0;
    if (!data_.tails.heavy()) {
      data_.rows.weight = precision_;
      return;
    }
    for (int t = 0; t < squares.cols(); ++t) tail_constant_ += data_.tails.weigh(squares.col(t));
    data_.rows.weight = squares * precision_;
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
      whitener_.whiten(removed, jumps.cut);
      const JointRegime regime(data_, pools[segments[k + 1].regime]);
      double gain = 0;
      double cost = jumps.cost;
      for (int i = 0, t = jumps.cut; i < removed.cols(); ++i, ++t) {
        const Column value = data_.rows.value.col(t);
        gain +=
            regime.log_density(value, t) - regime.log_density(value + removed.col(i) / unit_, t);
        // Heavy tails may throw a whole row in one direction, as easily as they throw one value. So
        // that row can gain no more than a Cauchy tail gains on theirs. Their degrees of freedom
        // were fitted without it, and to the bulk, which leaves them unsure by a factor of two.
        const double df = std::max(data_.tails.least_df() / 2, kLeastDegrees);
        if (i > 0 || !data_.tails.heavy()) continue;
        const double squares = (precision_.col(t) * (removed.col(0) / unit_).square()).sum();
        cost = std::max(cost, gain - (df - 1) / 2 * std::log1p(squares / df));
      }
      // A stake stays below that of a known cut.
      const double stake = std::clamp(gain - cost, 0.0, kKnownStake / 100);
      data_.log_constant -= std::min(gain, cost) + stake;
      if (stake > 0) data_.stakes.push_back({jumps.cut, stake});
    }
  }

  bool has_products() const {
    return columns_ > 1 && columns_ <= kMostCorrelatedColumns && settings_.varies("correlation");
  }

  JointView finish() {
    data_.rows.has_products = has_products();
    return {std::move(data_), whitener_.factors()};
  }

  const Innovations& innovations_;
  const Settings& settings_;
  Monitor& monitor_;
  int columns_;
  Cells precision_;
  Whitener whitener_;
  Column unit_;  // Of each column after whitening.
  Column counts_;
  JointData data_;
  double tail_constant_ = 0;
};

}  // namespace

JointView view_given(const Innovations& innovations, const Segments& segments,
                     const Settings& settings, Monitor& monitor) {
  Cells residual = innovations.residuals().topRows(innovations.channels.informative);
  Viewer viewer(innovations, residual, settings, monitor);
  return viewer.given(std::move(residual), segments);
}

JointView first_view(const Innovations& innovations, const Settings& settings, Monitor& monitor) {
  Cells moves = moves_between_rows(innovations);
  Viewer viewer(innovations, moves, settings, monitor);
  return viewer.first(std::move(moves));
}

}  // namespace vsbt
