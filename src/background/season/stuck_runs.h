// Runs of one value in a series that has a season, as when a gauge sticks. The season does not act
// there, and a regime could cancel it only by a false slope, or false lags.
#ifndef VSBT_BACKGROUND_SEASON_STUCK_RUNS_H_
#define VSBT_BACKGROUND_SEASON_STUCK_RUNS_H_

#include "background/part.h"

namespace vsbt {

// Those that are too long for chance, or lie between two of the `cuts`, and do not come back with a
// period, as the nights of a solar panel do. In order.
std::vector<RowRange> stuck_runs(const Series& series, const std::vector<double>& periods,
                                 const std::vector<int>& cuts);

// The series with those rows out of use.
Series without_runs(Series series, const std::vector<RowRange>& runs);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_STUCK_RUNS_H_
