// A season that differs between regimes: each has its own fundamental wave, among its regressors.
#ifndef VSBT_SELECTION_REGRESSION_REGIME_SEASON_H_
#define VSBT_SELECTION_REGRESSION_REGIME_SEASON_H_

#include <optional>

#include "selection/regression/backfit.h"

namespace vsbt {

// `from` with the wave of `period` left to the regimes, if it shows any sign of changing. `series`
// has no such waves yet.
std::optional<RegressionFit> with_regime_season(const RegressionFit& from, const Series& series,
                                                double period, const Settings& settings,
                                                Monitor& monitor);

// The series and the parts of `from`, for a baseline that leaves the whole season to the parts.
// `plain` is its series without any wave. Its trial stays as it was.
RegressionFit with_shared_season(RegressionFit from, const std::shared_ptr<const Series>& plain);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_REGIME_SEASON_H_
