// The weights of the rows before anything has been fitted.
#ifndef VSBT_BACKGROUND_NOISE_FIRST_WEIGHTS_H_
#define VSBT_BACKGROUND_NOISE_FIRST_WEIGHTS_H_

#include "base/monitor.h"
#include "regimes/regression/design.h"
#include "regimes/regression/student_shape.h"

namespace vsbt {

// Where nothing is known of the tails yet: the customary choice for robust regression.
constexpr double kFirstDegrees = 4;

// A missing row counts 0. The row after a gap counts as the end of a random walk across it.
Weighting gap_weights(const Series& series, int order);

// Also discounts the values that stand out from their neighbours on both sides, as no step does,
// once what the regressors do is taken off.
Weighting spike_weights(const Series& series, int order, Monitor& monitor);

// What the regressors do, by a robust regression of the steps, few of which hold a change or a
// spike. Empty if there are none.
Column regressors_effect(const Series& series);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_FIRST_WEIGHTS_H_
