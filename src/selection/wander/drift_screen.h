// Whether a long series could have a wandering baseline, from the sums of its regression alone.
#ifndef VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_
#define VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_

#include "selection/regression/trial.h"

namespace vsbt {

bool may_drift(const Trial& regression);

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_
