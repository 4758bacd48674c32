#include "switching/forward_backward.h"

#include <utility>

#include "switching/remainders.h"

namespace vsbt {
namespace {

// `Count` is the number of regimes where that is known in advance, which is several times faster.
template <int Count>
class Passes {
 public:
  explicit Passes(const PathWeights& weights) : weights_(weights), usual_(weights.transitions) {}

  // Turns densities into the probabilities given the steps so far. Returns the log of the sum.
  double forward(Matrix& table) const {
    const int count = weights_.regimes();
    Chances filtered = Chances::Constant(count, 1.0 / count);
    Chances predicted = filtered;
    LogProduct total;
    auto mark = weights_.steps.marked().begin();
    for (int t = 0; t < table.rows(); ++t) {
      if (mark != weights_.steps.marked().end() && mark->step == t) {
        predicted = Square(weights_.transitions_at(*mark++)).transpose().lazyProduct(filtered);
      } else if (t > 0) {
        predicted = usual_.transpose().lazyProduct(filtered);
      }
      for (int k = 0; k < predicted.size(); ++k) predicted[k] *= table(t, k);
      const double sum = predicted.sum();
      total.multiply(sum);
      filtered = predicted * (1 / sum);
      for (int k = 0; k < filtered.size(); ++k) table(t, k) = filtered[k];
    }
    return total.log();
  }

  // Turns those into the probabilities given all steps. Returns the expected transitions.
  Matrix backward(Matrix& table) const {
    const int count = weights_.regimes();
    Square ratios = Square::Zero(count, count);
    Square marked_moves = ratios;
    Chances later = table.bottomRows(1).transpose();
    Chances filtered = later;
    const auto step_back = [&](const Square& transitions, Square& sums) {
      const Chances ratio =
          later.cwiseProduct(transitions.transpose().lazyProduct(filtered).cwiseInverse());
      sums += filtered.lazyProduct(ratio.transpose());
      later = filtered.cwiseProduct(transitions.lazyProduct(ratio));
    };
    auto mark = weights_.steps.marked().rbegin();
    for (int t = static_cast<int>(table.rows()) - 2; t >= 0; --t) {
      for (int k = 0; k < filtered.size(); ++k) filtered[k] = table(t, k);
      if (mark != weights_.steps.marked().rend() && mark->step == t + 1) {
        const Square own = weights_.transitions_at(*mark++);
        Square sums = Square::Zero(count, count);
        step_back(own, sums);
        marked_moves += sums.cwiseProduct(own);
      } else {
        step_back(usual_, ratios);
      }
      for (int k = 0; k < later.size(); ++k) table(t, k) = later[k];
    }
    return ratios.cwiseProduct(usual_) + marked_moves;
  }

 private:
  static constexpr int kRoom = Count > 0 ? Count : kMostChainRegimes;
  using Chances = Eigen::Matrix<double, Count, 1, 0, kRoom, 1>;
  using Square = Eigen::Matrix<double, Count, Count, 0, kRoom, kRoom>;

  const PathWeights& weights_;
  Square usual_;
};

template <int Count>
void run_passes(const PathWeights& weights, Smoothed& smoothed) {
  const Passes<Count> passes(weights);
  smoothed.log_total += passes.forward(smoothed.membership);
  smoothed.is_free = smoothed.membership.bottomRows(1).transpose();
  smoothed.moves = passes.backward(smoothed.membership);
}

// The remainders say where each path goes next, given all the steps.
Smoothed smooth_by_remainders(const PathWeights& weights) {
  const Remainders<SumOfPaths> rest(weights);
  const int count = weights.regimes();
  Vector is_free = Vector::NullaryExpr(count, [&](Eigen::Index k) { return rest.starting(k); });
  const double peak = is_free.maxCoeff();
  is_free = (is_free.array() - peak).exp();
  Smoothed smoothed{Matrix(weights.size(), count),
                    Matrix::Zero(count, count),
                    {},
                    weights.log_factor + peak + std::log(is_free.mean())};
  is_free /= is_free.sum();
  Matrix entered = Matrix::Zero(count, weights.size());
  Vector membership = is_free;
  for (int t = 0; t < weights.size(); ++t) {
    for (int k = 0; k < count && t >= rest.at_ends(); ++k) {
      double leaving = 0;
      for (int j = 0; j < count; ++j) {
        if (j == k) continue;
        const double own = is_free[k] * exp_or_zero(rest.going(t, k, j) - rest.free(t, k));
        smoothed.moves(k, j) += own;
        entered(j, t) += own;
        leaving += own;
      }
      is_free[k] = std::max(is_free[k] - leaving, 0.0);
      smoothed.moves(k, k) += is_free[k];
      membership[k] -= leaving;
    }
    for (int k = 0; k < count; ++k) {
      smoothed.membership(t, k) = std::clamp(membership[k] += entered(k, t), 0.0, 1.0);
      if (t + 1 >= weights.dwell) is_free[k] += entered(k, t + 1 - weights.dwell);
    }
  }
  smoothed.is_free = is_free;
  if (weights.fresh_gains.size() > 0)
    smoothed.stayed = (smoothed.membership - entered.transpose()).cwiseMax(0);
  return smoothed;
}

}  // namespace

Smoothed smooth_paths(PathWeights weights) {
  if (weights.dwell > 1 || weights.fresh_gains.size() > 0) return smooth_by_remainders(weights);
  // A pin is then only as firm as a double allows.
  weights.log_densities = weights.log_densities.array().max(-200).exp();
  Smoothed smoothed{std::move(weights.log_densities), {}, {}, weights.log_factor};
  switch (weights.regimes()) {
    case 2:
      run_passes<2>(weights, smoothed);
      break;
    case 3:
      run_passes<3>(weights, smoothed);
      break;
    case 4:
      run_passes<4>(weights, smoothed);
      break;
    default:
      run_passes<Eigen::Dynamic>(weights, smoothed);
  }
  return smoothed;
}

}  // namespace vsbt
