// Regimes that differ only in the size of their noise, found in residuals.
#ifndef VSBT_SELECTION_REGRESSION_NOISE_REGIMES_H_
#define VSBT_SELECTION_REGRESSION_NOISE_REGIMES_H_

#include "selection/regression/trial.h"

namespace vsbt {

// `residuals` have mean 0. Regimes may also differ in what any regressors do to them.
Trial find_noise_regimes(Series residuals, Settings settings, Monitor& monitor);

// The variance in each row, over its geometric mean. Empty if there is one regime.
Column relative_noise(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_NOISE_REGIMES_H_
