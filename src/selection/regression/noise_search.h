// Adds to a regression the parts that shape its noise.
#ifndef VSBT_SELECTION_REGRESSION_NOISE_SEARCH_H_
#define VSBT_SELECTION_REGRESSION_NOISE_SEARCH_H_

#include <optional>

#include "selection/regression/backfit.h"

namespace vsbt {

// With mixture noise, if the settings allow it and the residuals have modes, or it was asked for.
std::optional<RegressionFit> with_modes(const RegressionFit& start, Settings settings,
                                        Monitor& monitor);

// With steps in the size of the noise, if regimes may not differ in it and the residuals do.
std::optional<RegressionFit> with_noise_steps(const RegressionFit& start, const Settings& settings,
                                              Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_NOISE_SEARCH_H_
