#include "switching/forward_backward.h"

#include <utility>

namespace vsbt {
namespace {

// No transition is so dear that a path would put up with such a density, and products of two of
// them are still normal numbers.
constexpr double kLeastLogDensity = -200;
// A pin outweighs the densities of any spell that the shortest allowed could make it take.
constexpr double kPinnedOut = -1e7;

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
    auto mark = weights_.marked.begin();
    for (int t = 0; t < table.rows(); ++t) {
      if (mark != weights_.marked.end() && mark->step == t) {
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
    auto mark = weights_.marked.rbegin();
    for (int t = static_cast<int>(table.rows()) - 2; t >= 0; --t) {
      for (int k = 0; k < filtered.size(); ++k) filtered[k] = table(t, k);
      if (mark != weights_.marked.rend() && mark->step == t + 1) {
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
  smoothed.moves = passes.backward(smoothed.membership);
}

}  // namespace

PathWeights::PathWeights(Matrix densities, Matrix chances, const std::vector<MarkedStep>& marks)
    : log_densities(std::move(densities)), transitions(std::move(chances)), marked(marks) {
  Vector highest = log_densities.col(0);
  for (int k = 1; k < regimes(); ++k) highest = highest.cwiseMax(log_densities.col(k));
  for (int k = 0; k < regimes(); ++k)
    log_densities.col(k) = (log_densities.col(k) - highest).cwiseMax(kLeastLogDensity);
  log_factor = highest.sum();
  for (const MarkedStep& mark : marked) log_factor += mark.gain;
}

Matrix PathWeights::transitions_at(const MarkedStep& mark) const {
  Matrix own = transitions;
  for (int k = 0; mark.is_known && k < regimes(); ++k) {
    own(k, k) = 0;
    own.row(k) /= 2 * own.row(k).sum();
    own(k, k) = 0.5;
  }
  own.diagonal() *= std::exp(std::clamp(-mark.gain, kLeastLogDensity, -kLeastLogDensity));
  return own;
}

void PathWeights::pin(const Segment& steps) {
  auto own = log_densities.middleRows(steps.begin, steps.length());
  log_factor += own.col(steps.regime).sum();
  own.fill(kPinnedOut);
  own.col(steps.regime).setZero();
}

Smoothed smooth_paths(PathWeights weights) {
  weights.log_densities = weights.log_densities.array().max(kLeastLogDensity).exp();
  Smoothed smoothed{std::move(weights.log_densities), {}, weights.log_factor};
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
