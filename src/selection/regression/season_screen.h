// Changes that come at nearly even intervals put a line in the spectrum, and the waves that are
// then taken off blur the changes until no search finds them. So a season has to beat the cuts that
// the series shows without it. A full search for those is dear, and a sketch says when it is
// needed.
#ifndef VSBT_SELECTION_REGRESSION_SEASON_SCREEN_H_
#define VSBT_SELECTION_REGRESSION_SEASON_SCREEN_H_

#include <optional>

#include "selection/regression/backfit.h"

namespace vsbt {

// Whether cuts in `without`, which is the series with less of the season of `fit` taken off, may
// score above `best`.
bool cuts_may_replace_season(const RegressionFit& fit, const Series& without, double best);

// The series with the parts of `fit` applied, but of its waves only the harmonics of `periods`.
// Nothing if that is all of them, or none.
std::optional<Series> with_fewer_waves(const RegressionFit& fit,
                                       const std::vector<double>& periods);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_SEASON_SCREEN_H_
