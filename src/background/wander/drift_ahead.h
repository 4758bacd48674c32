// Where a drift goes from a known state, for forecasts and simulations.
#ifndef VSBT_BACKGROUND_WANDER_DRIFT_AHEAD_H_
#define VSBT_BACKGROUND_WANDER_DRIFT_AHEAD_H_

#include "background/wander/drift.h"
#include "base/record.h"

namespace vsbt {

// For each of the steps that take the times `elapsed`: the "lever", which is what a slope of 1 has
// added to the level by then, and the "variance" that random steps of deviation 1 have. And the
// "paths" that `shocks` set going: they have a row for each step, and two columns for each path.
Record drift_ahead(const Drift& drift, const Column& elapsed, const Matrix& shocks);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_DRIFT_AHEAD_H_
