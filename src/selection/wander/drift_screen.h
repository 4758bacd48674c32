// Whether a series could have a wandering baseline, or a curving one, from a simpler fit alone.
#ifndef VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_
#define VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_

#include "background/wander/wander.h"
#include "selection/regression/trial.h"

namespace vsbt {

bool may_drift(const Trial& regression);

// What the regimes gain in log likelihood by each having noise of its own size.
double gain_of_own_noise(const Partition& partition);

// Whether a few stretches of a long series show that such a baseline would score far below
// `wanted`.
bool loses_on_stretches(const Trial& regression, WanderTerms terms, double wanted);

// Whether the `errors` of a walk with this memory stay on one side, as they do behind a curve.
bool lags_behind(const Series& errors, double memory);

// Whether they are correlated over the few rows that an AR(1) state remembers.
bool may_have_ar_state(const Series& errors);

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_DRIFT_SCREEN_H_
