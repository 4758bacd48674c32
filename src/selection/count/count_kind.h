// The models of counts and of proportions.
#ifndef VSBT_SELECTION_COUNT_COUNT_KIND_H_
#define VSBT_SELECTION_COUNT_COUNT_KIND_H_

#include "selection/count/count_fit.h"
#include "selection/shortlist.h"

namespace vsbt {

struct CountStart {
  std::vector<CountFit> rates;  // Regimes that differ only in their rate, the best first.
  RegressionFit linked;         // The best as a regression, from which the other models start.
};

// For values that pass screen_counts().
CountStart fit_counts(const Task& task);

// Of the best of `fits` that has a trend, if that is close.
void offer_power_law(const std::vector<CountFit>& fits, Shortlist& shortlist);

// Regimes that differ in more than their rate. `start` has the best segments so far. Returns it, or
// a fit that does better.
RegressionFit offer_own_slopes(const RegressionFit& start, const std::vector<double>& periods,
                               Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_COUNT_KIND_H_
