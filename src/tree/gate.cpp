#include "tree/gate.h"

#include <utility>

namespace vsbt {
namespace {

// The paper fits each gate "until convergence". The updates creep, so that needs a limit.
constexpr int kMostStartRounds = 1000;
constexpr double kRestingStep = 1e-4;
// A factor on the precision that leaves no variance worth counting.
constexpr double kTrustedStart = 1e6;

double determinant(const Eigen::Matrix2d& matrix) {
  return matrix(0, 0) * matrix(1, 1) - square(matrix(0, 1));
}

Eigen::Matrix2d inverse(const Eigen::Matrix2d& matrix) {
  Eigen::Matrix2d adjugate;
  adjugate << matrix(1, 1), -matrix(0, 1), -matrix(0, 1), matrix(0, 0);
  return adjugate / determinant(matrix);
}

}  // namespace

Gate::Gate(const GateNormal& prior, const Eigen::Vector2d& start, Column times)
    : prior_(prior),
      posterior_{start, prior.precision},
      times_(std::move(times)),
      linear_(times_.size()),
      curvature_(times_.size()),
      log_likelier_(times_.size()) {
  update_xi();
}

void Gate::trust_start() {
  posterior_.precision *= kTrustedStart;
  update_xi();
}

// xi^2 = t~' (L'^-1 + eta' eta'') t~, which leaves E ln h = ln sigma(xi) - (xi -+ eta' t~) / 2
void Gate::update_xi() {
  // The variance of beta' t~ as a sum of squares, which rounding cannot make negative.
  const Eigen::Matrix2d& precision = posterior_.precision;
  const double centre = precision(0, 1) / precision(1, 1);
  const double slope_variance = precision(1, 1) / determinant(precision);
  for (int i = 0; i < times_.size(); ++i) {
    const double variance = 1 / precision(1, 1) + slope_variance * square(times_[i] - centre);
    linear_[i] = posterior_.mean[0] * times_[i] + posterior_.mean[1];
    const double xi = std::sqrt(variance + square(linear_[i]));
    const double tail = xi < -kNegligibleLog ? std::exp(-xi) : 0;
    curvature_[i] = xi > 1e-4 ? (1 - tail) / ((1 + tail) * 2 * xi) : 0.25;
    log_likelier_[i] = -variance / (2 * (xi + std::abs(linear_[i]))) - log_one_plus(tail);
  }
}

// L' = L + 2 sum q lambda(xi) t~ t~', eta' = L'^-1 (L eta + sum q (varpi - 1/2) t~)
void Gate::update(const Column& reach, const Column& right) {
  const auto weight = reach * curvature_;
  const auto lean = reach * (right - 0.5);
  const double cross = (weight * times_).sum();
  posterior_.precision << (weight * times_.square()).sum(), cross, cross, weight.sum();
  posterior_.precision += prior_.precision;
  const Eigen::Vector2d pull((lean * times_).sum(), lean.sum());
  posterior_.mean = inverse(posterior_.precision) * (prior_.precision * prior_.mean + pull);
  update_xi();
}

void Gate::fit(const Column& reach, const Column& right, Monitor& monitor) {
  // At the start most times do not reach the gate, and can be left out.
  const int reached = static_cast<int>((reach > 0).count());
  Eigen::ArrayX3d kept(reached, 3);
  for (int i = 0, row = 0; i < times_.size(); ++i) {
    if (reach[i] > 0) kept.row(row++) << times_[i], reach[i], right[i];
  }
  Gate smaller(prior_, posterior_.mean, kept.col(0));
  const Column kept_reach = kept.col(1);
  const Column kept_right = kept.col(2);
  for (int round = 0; round < kMostStartRounds; ++round) {
    const Eigen::Vector2d before = smaller.posterior_.mean;
    smaller.update(kept_reach, kept_right);
    monitor.tick(20 * (reached + 1));
    if ((smaller.posterior_.mean - before).cwiseAbs().maxCoeff() <= kRestingStep) break;
  }
  posterior_ = smaller.posterior_;
  update_xi();
}

double Gate::divergence() const {
  const Eigen::Vector2d shift = posterior_.mean - prior_.mean;
  const double trace = inverse(posterior_.precision).cwiseProduct(prior_.precision).sum();
  const double volume = determinant(posterior_.precision) / determinant(prior_.precision);
  return (trace - 2 + shift.dot(prior_.precision * shift) + std::log(volume)) / 2;
}

}  // namespace vsbt
