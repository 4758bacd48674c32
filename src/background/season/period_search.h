// Periods that the calendar does not give, found in the data.
#ifndef VSBT_BACKGROUND_SEASON_PERIOD_SEARCH_H_
#define VSBT_BACKGROUND_SEASON_PERIOD_SEARCH_H_

#include "background/season/waves.h"
#include "base/settings.h"

namespace vsbt {

// The periods that the settings name and, if they allow it, any others, whole or not, that the
// series shows. Levels that take turns at even intervals are regimes, so their period is left out
// unless a calendar has it.
Periods periods_to_try(const Series& series, const Settings& settings, Monitor& monitor);

// Those of `periods` that are among the `kept`, but for the longest. A week leaves its day.
Periods without_longest(const Periods& periods, const std::vector<double>& kept);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_PERIOD_SEARCH_H_
