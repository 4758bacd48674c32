// The weight of the rest of a path, from each step on, if no spell is shorter than a given length.
// It is that of the best path or of all together, by how two weights are `Join`ed.
#ifndef VSBT_SWITCHING_REMAINDERS_H_
#define VSBT_SWITCHING_REMAINDERS_H_

#include <map>

#include "switching/forward_backward.h"

namespace vsbt {

struct BestOfPaths {
  // Only a path with a cut at each marked step is listed.
  static constexpr bool kCutsAtMarks = true;
  static double join(double a, double b) { return std::max(a, b); }
};

struct SumOfPaths {
  static constexpr bool kCutsAtMarks = false;
  static double join(double a, double b) { return log_add(a, b); }
};

// All are logarithms.
template <typename Join>
class Remainders {
 public:
  Remainders(const PathWeights& weights, int shortest)
      : weights_(weights),
        shortest_(shortest),
        usual_(weights.transitions.array().log()),
        entering_(weights.regimes(), weights.steps()),
        free_(Matrix::Zero(weights.regimes(), weights.steps() + 1)) {
    for (const MarkedStep& mark : weights.marked) {
      Matrix& own = marked_[mark.step] = weights.transitions_at(mark).array().log();
      if (Join::kCutsAtMarks) own.diagonal().fill(kMissedMark);
    }
    // Of the steps that a spell must stay for, after its first.
    Vector held = Vector::Zero(weights.regimes());
    for (int t = weights.steps() - 1; t >= 0; --t) {
      const Matrix& chances = into(t);
      const int end = t + shortest;
      for (int k = 0; k < weights.regimes(); ++k) {
        if (shortest > 1 && end < weights.steps()) held[k] -= step_of_stay(end, k);
        entering_(k, t) = end > weights.steps()
                              ? kImpossible
                              : weights.log_densities(t, k) + held[k] + free_(k, end);
        if (shortest > 1) held[k] += step_of_stay(t, k);
      }
      for (int k = 0; k < weights.regimes(); ++k) {
        double all = chances(k, k) + weights.log_densities(t, k) + free_(k, t + 1);
        for (int j = 0; j < weights.regimes(); ++j) {
          if (j != k) all = Join::join(all, chances(k, j) + entering_(j, t));
        }
        free_(k, t) = all;
      }
    }
  }

  int shortest() const { return shortest_; }
  // If a spell of this regime starts at step t.
  double entering(int t, int regime) const { return entering_(regime, t); }
  // If the step before t has this regime, and may be its last.
  double free(int t, int regime) const { return free_(regime, t); }
  // The part of that in which step t has the regime `next`.
  double going(int t, int regime, int next) const {
    return next == regime ? step_of_stay(t, regime) + free_(regime, t + 1)
                          : into(t)(regime, next) + entering_(next, t);
  }

 private:
  // More than any densities could make up for.
  static constexpr double kMissedMark = -1e9;

  const Matrix& into(int t) const {
    const auto own = marked_.find(t);
    return own == marked_.end() ? usual_ : own->second;
  }
  double step_of_stay(int t, int regime) const {
    return into(t)(regime, regime) + weights_.log_densities(t, regime);
  }

  const PathWeights& weights_;
  int shortest_;
  Matrix usual_;
  std::map<int, Matrix> marked_;
  Matrix entering_;  // These two have a column for each step.
  Matrix free_;
};

}  // namespace vsbt

#endif  // VSBT_SWITCHING_REMAINDERS_H_
