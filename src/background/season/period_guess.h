// A vector taken from a table has lost its calendar, but not its season.
#ifndef VSBT_BACKGROUND_SEASON_PERIOD_GUESS_H_
#define VSBT_BACKGROUND_SEASON_PERIOD_GUESS_H_

#include "base/series.h"

namespace vsbt {

// The period of the usual calendars that the values follow best, or none. Other periods are not
// tried, since regimes that take turns at even intervals would pass for a season.
std::vector<double> guess_periods(const Series& series);

// The values less their mean over `width` rows around. `present` is 1 for the rows that count.
Column less_running_mean(const Column& value, const Column& present, int width);

// The variance of residuals of which a few may be wild. Exact zeros are left out.
double robust_variance(const Column& residual, const Column& present);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_PERIOD_GUESS_H_
