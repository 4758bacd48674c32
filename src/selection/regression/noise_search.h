// Adds to a regression the parts that shape its noise.
#ifndef VSBT_SELECTION_REGRESSION_NOISE_SEARCH_H_
#define VSBT_SELECTION_REGRESSION_NOISE_SEARCH_H_

#include <optional>

#include "selection/regression/backfit.h"

namespace vsbt {

// With mixture noise, if the residuals have modes or it was asked for.
std::optional<RegressionFit> with_modes(const RegressionFit& start, Settings settings,
                                        Monitor& monitor);

// With steps in the size of the noise, if the residuals have any. For regimes that share it.
std::optional<RegressionFit> with_noise_steps(const RegressionFit& start, const Settings& settings,
                                              Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_NOISE_SEARCH_H_
