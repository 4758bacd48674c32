// A wandering baseline as the one result: a regression whose intercept moves.
#ifndef VSBT_SELECTION_WANDER_WANDER_RESULT_H_
#define VSBT_SELECTION_WANDER_WANDER_RESULT_H_

#include "selection/result.h"
#include "selection/wander/wander_fit.h"

namespace vsbt {

// The baseline of each row, given all rows. The lags carry on each move of the walk, as they do the
// regressors, so it trails the level that the walk would lead to.
Column baseline_path(const Wander& wander, const Column& smoothed);

// `noise_regimes` has the regime of `fit.noise` in each of `segments`.
Result wander_result(const WanderFit& fit, const Segments& segments,
                     const std::vector<int>& noise_regimes);

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_WANDER_RESULT_H_
