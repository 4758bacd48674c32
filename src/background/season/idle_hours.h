// Hours at which a series always rests at one value, such as the nights of a solar panel. They have
// no noise at all, so without a floor on the variance each would pass for a regime.
#ifndef VSBT_BACKGROUND_SEASON_IDLE_HOURS_H_
#define VSBT_BACKGROUND_SEASON_IDLE_HOURS_H_

#include "base/series.h"

namespace vsbt {

// The least variance to credit a series with if it rests in step with one of the periods, else 0.
double idle_hours_floor(const Series& series, const std::vector<double>& periods);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_IDLE_HOURS_H_
