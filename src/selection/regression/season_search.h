// Chooses the season, and the terms given the season.
#ifndef VSBT_SELECTION_REGRESSION_SEASON_SEARCH_H_
#define VSBT_SELECTION_REGRESSION_SEASON_SEARCH_H_

#include "selection/regression/backfit.h"

namespace vsbt {

// The best fit, then those under other seasons that came close. All have the parts of `base`.
std::vector<RegressionFit> choose_season(const std::shared_ptr<const Series>& series,
                                         const Settings& settings, Monitor& monitor,
                                         const Background& base = {});

// With the terms and the cuts of a fit to another scale to start from, and a season if that has
// one.
RegressionFit follow_season(const RegressionFit& guide, const std::shared_ptr<const Series>& series,
                            const Settings& settings, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_SEASON_SEARCH_H_
