// Whether a series could have a wandering baseline, or a curving one, from a simpler fit alone.
#ifndef VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_
#define VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_

#include "selection/regression/trial.h"

namespace vsbt {

bool may_drift(const Trial& regression);

// Whether the `errors` of a walk with this memory stay on one side, as they do behind a curve.
bool lags_behind(const Series& errors, double memory);

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_
