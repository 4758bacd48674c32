// The cuts in a wandering rate, and the drift between them, weighed by its filter.
#ifndef VSBT_SELECTION_COUNT_RATE_JUMPS_H_
#define VSBT_SELECTION_COUNT_RATE_JUMPS_H_

#include "background/count/rate_filter.h"
#include "selection/count/count_fit.h"

namespace vsbt {

struct RateJumps {
  // Of the rows [begin(i), end(i)) of segment i.
  int begin(int i) const { return i > 0 ? cuts[i - 1] : 0; }
  int end(int i, int rows) const { return i < count_of(cuts) ? cuts[i] : rows; }

  std::vector<int> cuts;
  Drift drift{};
  double log_occam = 0;  // Of the drift.
  double score = -kInfinity;
};

// A cut's gain in log probability over having none there, at each position from `first`.
struct RateJumpProfile {
  double log_total() const {
    return gain.maxCoeff() + std::log((gain - gain.maxCoeff()).exp().sum());
  }

  int first;
  Column gain;
};

RateFilter filter_for(const CountFit& fit, const Drift& drift);

// The best drift for these cuts. It starts from `jumps.drift`, if that has a step.
void learn_drift(const CountFit& fit, RateJumps& jumps);

// Drops the cuts that do not pay for themselves, and moves the others to their best positions.
void prune_jumps(const CountFit& fit, RateJumps& jumps);

// For each cut, with its prior odds, which are even if it is known.
std::vector<RateJumpProfile> profile_jumps(const CountFit& fit, const RateJumps& jumps);

// Entry t is the probability of one more jump after row t. Returns the log probability of none.
double scan_jumps(const CountFit& fit, const RateJumps& jumps, Column& probability);

// Sets the score, which compares with that of `fit`.
void score_jumps(const CountFit& fit, RateJumps& jumps);

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_RATE_JUMPS_H_
