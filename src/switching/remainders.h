// The log weight of the rest of a path, from each step on. It is that of the best path or of all
// together, by how two weights are `Join`ed. The work does not grow with the dwell.
#ifndef VSBT_SWITCHING_REMAINDERS_H_
#define VSBT_SWITCHING_REMAINDERS_H_

#include <map>

#include "switching/path_weights.h"

namespace vsbt {

struct BestOfPaths {
  // A path that is listed has a cut at each marked step. Nothing says where in a gap any other
  // lies, so it is dated by the last value before, and has values after it.
  static constexpr bool kIsListed = true;
  static double join(double a, double b) { return std::max(a, b); }
};

struct SumOfPaths {
  static constexpr bool kIsListed = false;
  static double join(double a, double b) { return log_add(a, b); }
};

template <typename Join>
class Remainders {
 public:
  explicit Remainders(const PathWeights& weights)
      : weights_(weights),
        at_ends_(std::min(shortest_spell(weights.steps.objective().settings), weights.size())),
        usual_{weights.transitions.array().log(), 0},
        entering_(weights.regimes(), weights.size()),
        free_(Matrix::Zero(weights.regimes(), weights.size() + 1)) {
    for (const MarkedStep& mark : weights.steps.marked()) {
      Into& own = marked_[mark.step] = {weights.transitions_at(mark).array().log(), -mark.gain};
      if (Join::kIsListed) own.chances.diagonal().fill(own.dwelling = kMissedMark);
    }
    // Of the steps that a spell must stay for, after its first.
    Vector held = Vector::Zero(weights.regimes());
    bool has_values_on = false;
    for (int t = weights.size() - 1; t >= 0; --t) {
      const int end = std::min(t + weights.dwell, weights.size());
      has_values_on = has_values_on || weights.steps.has_value(t);
      const bool may_begin =
          end - t >= at_ends_ && (!Join::kIsListed || marked_.count(t) > 0 ||
                                  (t > 0 && has_values_on && weights.steps.has_value(t - 1)));
      for (int k = 0; k < weights.regimes(); ++k) {
        if (weights.dwell > 1 && end < weights.size()) held[k] -= dwelling(end, k);
        entering_(k, t) =
            may_begin ? weights.log_densities(t, k) + held[k] + free_(k, end) : kImpossible;
        if (weights.fresh_gains.size() > 0) entering_(k, t) += weights.fresh_gains(t, k);
        if (weights.dwell > 1) held[k] += dwelling(t, k);
      }
      for (int k = 0; k < weights.regimes(); ++k) {
        double all = going(t, k, 0);
        for (int j = 1; j < weights.regimes(); ++j) all = Join::join(all, going(t, k, j));
        free_(k, t) = all;
      }
    }
  }

  // The fewest steps in the first spell and in the last.
  int at_ends() const { return at_ends_; }
  // If the first spell has this regime.
  double starting(int regime) const {
    double sum = free_(regime, at_ends_);
    for (int t = 0; t < at_ends_; ++t) sum += dwelling(t, regime);
    return sum;
  }
  // If the step before t has this regime, and may be its last.
  double free(int t, int regime) const { return free_(regime, t); }
  // The part of that in which step t has the regime `next`.
  double going(int t, int regime, int next) const {
    return into(t).chances(regime, next) +
           (next == regime ? weights_.log_densities(t, next) + free_(next, t + 1)
                           : entering_(next, t));
  }

 private:
  // More than any densities could make up for.
  static constexpr double kMissedMark = -1e9;

  struct Into {
    Matrix chances;
    double dwelling;  // In place of those, for a spell that must stay.
  };

  const Into& into(int t) const {
    const auto own = marked_.find(t);
    return own == marked_.end() ? usual_ : own->second;
  }
  double dwelling(int t, int regime) const {
    return into(t).dwelling + weights_.log_densities(t, regime);
  }

  const PathWeights& weights_;
  int at_ends_;
  Into usual_;
  std::map<int, Into> marked_;
  Matrix entering_;  // These two have a column for each step.
  Matrix free_;
};

}  // namespace vsbt

#endif  // VSBT_SWITCHING_REMAINDERS_H_
