// The regression whose lags are those of its errors, and not of its values.
#ifndef VSBT_SELECTION_REGRESSION_ERROR_LAGS_H_
#define VSBT_SELECTION_REGRESSION_ERROR_LAGS_H_

#include <optional>

#include "selection/regression/backfit.h"

namespace vsbt {

bool may_have_error_lags(const RegressionFit& start);

// From the parts and the slopes of `start`. Nothing if there prove to be no such lags.
// `plain` is its series without any regimes' own waves.
std::optional<RegressionFit> with_error_lags(const RegressionFit& start,
                                             const std::shared_ptr<const Series>& plain,
                                             Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_ERROR_LAGS_H_
