// Periods that the calendar does not give, found in the data.
#ifndef VSBT_BACKGROUND_SEASON_PERIOD_SEARCH_H_
#define VSBT_BACKGROUND_SEASON_PERIOD_SEARCH_H_

#include "background/season/waves.h"
#include "base/settings.h"

namespace vsbt {

// The `known` periods, and any others, whole or not, that the series shows. Levels that take
// turns at even intervals are regimes, so their period is left out unless a calendar has it.
Periods find_periods(const Series& series, const std::vector<double>& known, Monitor& monitor);

// All the periods that the settings let a model try.
Periods periods_to_try(const Series& series, const Settings& settings, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_PERIOD_SEARCH_H_
