// The weights of the rows, given the regimes. Student noise is Gaussian noise whose precision each
// row multiplies by its own Gam(df / 2, df / 2) weight; this is the update of those weights.
#ifndef VSBT_BACKGROUND_NOISE_REWEIGH_H_
#define VSBT_BACKGROUND_NOISE_REWEIGH_H_

#include "background/regression_view.h"
#include "regimes/regression/student_shape.h"

namespace vsbt {

// Also filters the missing lags, and discounts the rows that rest on them: see gap_filter.h.
Weighting reweigh(const Partition& partition, const std::vector<GaussGamma>& regimes, bool student);

// Multiplies in the weights of the usable rows from `first` on, given their squared standardised
// residuals, negated for those that may be outlying.
void apply_student(const Series& series, int first, const Column& squared, Weighting& weighting);

// How Student noise would fit the residuals of a Gaussian model.
StudentShape residual_shape(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_REWEIGH_H_
