// Fits the multiplier together with the regimes' levels, and chooses its waves.
#include <Eigen/Cholesky>
#include <stdexcept>

#include "background/count/multiplier.h"

namespace vsbt {
namespace {

constexpr int kBlock = 256;
constexpr int kMostSteps = 30;
// A rise in log evidence that decides nothing.
constexpr double kLeastRise = 0.02;
// The quadratic approximation is not trusted over a longer move of any row's link.
constexpr double kLongestMove = 2;
// Keeps the level of a regime with no events finite, and moves no other.
constexpr double kLevelPrecision = 0.02;
// The curvature only steers the steps and sets the Occam factor, so beyond this many products it
// is taken from a sample of the blocks.
constexpr double kMostProducts = 1e8;

// Calls visit(begin, end, regime) for blocks that each lie in one segment.
template <typename Visit>
void each_block(const Segments& segments, Visit visit) {
  for (const Segment& segment : segments) {
    for (int t = segment.begin; t < segment.end; t += kBlock) {
      visit(t, std::min(t + kBlock, segment.end), segment.regime);
    }
  }
}

int count_regimes(const Segments& segments) {
  int count = 0;
  for (const Segment& segment : segments) count = std::max(count, segment.regime + 1);
  return count;
}

}  // namespace

Column Multiplier::combine(const Vector& coefficients, Monitor& monitor) const {
  Column sum(input_->rows());
  Matrix block;
  each_block(segments_between({}, input_->rows()), [&](int begin, int end, int /*regime*/) {
    fill(begin, end, block);
    for (int t = begin; t < end; ++t) sum[t] = block.col(t - begin).dot(coefficients);
    monitor.tick(block.size());
  });
  return sum;
}

// The lower triangle of the precision of the coefficients, with the levels integrated out.
Matrix Multiplier::information(const Segments& segments, const Column& weight,
                               Monitor& monitor) const {
  const double share = std::min(kMostProducts / (square(parameters()) * input_->rows()), 1.0);
  Matrix sum = Matrix::Zero(parameters(), parameters());
  Matrix block;
  double due = 1;
  double taken = 0;
  each_block(segments, [&](int begin, int end, int regime) {
    due += share;
    if (due < 1) return;
    due -= 1;
    fill(begin, end, block);
    block.colwise() -= centres_.col(regime);
    block.array().rowwise() *= weight.segment(begin, end - begin).sqrt().transpose();
    sum.selfadjointView<Eigen::Lower>().rankUpdate(block);
    taken += weight.segment(begin, end - begin).sum();
    monitor.tick(block.size() * parameters());
  });
  if (taken > 0) sum *= weight.sum() / taken;
  // A share of itself too, since rounding can swallow the prior where columns are collinear.
  sum.diagonal() += prior_precision() + 1e-12 * sum.diagonal();
  return sum;
}

void Multiplier::fit(const Counts& counts, const Segments& segments, double dispersion,
                     Links& links, Monitor& monitor) {
  log_occam_ = 0;
  if (empty()) return;
  const int regimes = count_regimes(segments);
  last_regime_ = segments.back().regime;
  const double centre = counts.overall_link();
  const Vector precision = prior_precision();
  Column weight(counts.rows());
  Matrix block;
  for (int step = 0; step < kMostSteps; ++step) {
    Vector slope = -precision.cwiseProduct(coefficients_);
    Column level_slope = Column::Zero(regimes);
    Column level_weight = Column::Constant(regimes, kLevelPrecision);
    for (const Segment& segment : segments) {
      level_slope[segment.regime] = kLevelPrecision * (centre - links.level[segment.begin]);
    }
    centres_.setZero(parameters(), regimes);
    each_block(segments, [&](int begin, int end, int regime) {
      fill(begin, end, block);
      for (int t = begin; t < end; ++t) {
        const double rate = counts.rate(links.at(t));
        const double inflation = 1 + dispersion * counts.reach(t, rate);
        const double residual = (counts.value[t] - counts.size[t] * rate) / inflation;
        weight[t] = counts.plain_variance(t, rate) / inflation;
        slope += residual * block.col(t - begin);
        centres_.col(regime) += weight[t] * block.col(t - begin);
        level_slope[regime] += residual;
        level_weight[regime] += weight[t];
      }
    });
    for (int k = 0; k < regimes; ++k) {
      centres_.col(k) /= level_weight[k];
      slope -= level_slope[k] * centres_.col(k);
    }
    const Eigen::LLT<Matrix> factor(information(segments, weight, monitor));
    if (factor.info() != Eigen::Success) throw std::domain_error("the rates are out of range");
    covariance_ = factor.solve(Matrix::Identity(parameters(), parameters()));
    const Vector move = covariance_ * slope;
    Column level_move = level_slope / level_weight;
    const double rise = (move.dot(slope) + (level_move * level_slope).sum()) / 2;
    for (int k = 0; k < regimes; ++k) level_move[k] -= centres_.col(k).dot(move);

    const Column offset_move = combine(move, monitor);
    double longest = kLongestMove;
    for (const Segment& segment : segments) {
      const auto own = offset_move.segment(segment.begin, segment.length());
      longest = std::max(longest, (own + level_move[segment.regime]).abs().maxCoeff());
    }
    const double share = kLongestMove / longest;
    coefficients_ += share * move;
    links.offset += share * offset_move;
    for (const Segment& segment : segments) {
      links.level.segment(segment.begin, segment.length()) += share * level_move[segment.regime];
    }
    log_occam_ =
        (precision.array().log() - precision.array() * coefficients_.array().square()).sum() / 2 -
        factor.matrixLLT().diagonal().array().log().sum();
    if (rise < kLeastRise) return;
  }
}

// Drops the wave with the least evidence, given the others, until each is favoured. The evidence is
// the ratio of the prior to the posterior density at 0.
void Multiplier::drop_idle_waves() {
  std::vector<int> first{outside_columns()};
  for (const Overtone& wave : waves_) first.push_back(first.back() + wave.columns());
  std::vector<bool> kept(waves_.size(), true);
  double total = 0;
  while (true) {
    total = 0;
    int weakest = -1;
    double least = 0;
    for (int i = 0; i < count_of(waves_); ++i) {
      if (!kept[i] || (keeps_periods_ && waves_[i].number == 1)) continue;
      const int size = waves_[i].columns();
      const Eigen::LLT<Matrix> own(covariance_.block(first[i], first[i], size, size));
      const Vector mean = coefficients_.segment(first[i], size);
      const double evidence = (mean.dot(own.solve(mean)) + size * std::log(waves_[i].number)) / 2 +
                              own.matrixLLT().diagonal().array().log().sum();
      total += evidence;
      if (evidence >= least) continue;
      least = evidence;
      weakest = i;
    }
    if (weakest < 0) break;
    kept[weakest] = false;
    for (int j = first[weakest]; j < first[weakest + 1]; ++j) {
      const Vector link = covariance_.col(j);
      coefficients_ -= link * (coefficients_[j] / link[j]);
      covariance_ -= link * (link.transpose() / link[j]);
    }
  }
  if (!keeps_periods_ && total < season_cost()) kept.assign(kept.size(), false);
  std::vector<Overtone> waves;
  int size = outside_columns();
  for (int i = 0; i < count_of(waves_); ++i) {
    if (!kept[i]) continue;
    waves.push_back(waves_[i]);
    for (int j = first[i]; j < first[i + 1]; ++j) coefficients_[size++] = coefficients_[j];
  }
  waves_ = waves;
  coefficients_.conservativeResize(size);
}

void Multiplier::choose_waves(const Counts& counts, const Segments& segments, double dispersion,
                              Links& links, Monitor& monitor) {
  if (!offered_.empty()) {
    std::vector<double> all(coefficients_.data(), coefficients_.data() + outside_columns());
    auto wave = waves_.begin();
    int column = outside_columns();
    for (const Overtone& offer : offered_) {
      const bool held =
          wave != waves_.end() && wave->period == offer.period && wave->number == offer.number;
      for (int j = 0; j < offer.columns(); ++j) all.push_back(held ? coefficients_[column++] : 0);
      if (held) ++wave;
    }
    waves_ = offered_;
    coefficients_ = Eigen::Map<Vector>(all.data(), count_of(all));
    fit(counts, segments, dispersion, links, monitor);
    drop_idle_waves();
    links.offset = combine(coefficients_, monitor);
  }
  fit(counts, segments, dispersion, links, monitor);
}

}  // namespace vsbt
