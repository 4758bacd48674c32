// Fits the multiplier together with the regimes' levels.
#include <Eigen/Cholesky>
#include <random>
#include <stdexcept>

#include "background/count/multiplier.h"

namespace vsbt {
namespace {

constexpr int kBlock = 256;
constexpr int kMostSteps = 30;
// A rise in log evidence that decides nothing, for each root of the number of rows.
constexpr double kLeastMultiplierRise = 0.002;
// The quadratic approximation is not trusted over a longer move of any row's link.
constexpr double kLongestMove = 2;
// Keeps the level of a regime with no events finite, and moves no other.
constexpr double kLevelPrecision = 0.02;
// The curvature only steers the steps and sets the Occam factor, so beyond this many products it
// is taken from a sample of the rows, which has enough for each coefficient to be right to a tenth.
constexpr double kMostProducts = 1e8;
constexpr double kRowsPerCoefficient = 100;

// Calls visit(begin, end, regime) for blocks that each lie in one segment.
template <typename Visit>
void each_block(const Segments& segments, Visit visit) {
  for (const Segment& segment : segments) {
    for (int t = segment.begin; t < segment.end; t += kBlock) {
      visit(t, std::min(t + kBlock, segment.end), segment.regime);
    }
  }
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
  const double sampled =
      std::max(kMostProducts / square(parameters()), kRowsPerCoefficient * parameters());
  // Rows are drawn in proportion to their weights, by a generator with a fixed seed.
  const double least = sampled < input_->rows() ? weight.sum() / sampled : 0;
  std::minstd_rand draw;  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  Matrix sum = Matrix::Zero(parameters(), parameters());
  Matrix block(parameters(), kBlock);
  each_block(segments, [&](int begin, int end, int regime) {
    int taken = 0;
    for (int t = begin; t < end; ++t) {
      if (weight[t] * std::minstd_rand::modulus <= least * static_cast<double>(draw())) continue;
      auto row = block.col(taken++);
      fill_row(t, row.data());
      row = (row - centres_.col(regime)) * std::sqrt(std::max(weight[t], least));
    }
    if (taken > 0) sum.selfadjointView<Eigen::Lower>().rankUpdate(block.leftCols(taken));
    monitor.tick(taken * sum.size());
  });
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
    if (rise < kLeastMultiplierRise * std::sqrt(counts.rows())) return;
  }
}

}  // namespace vsbt
