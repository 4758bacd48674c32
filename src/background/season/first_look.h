// The parts of a season, estimated before any regimes are known: a running mean stands in for them.
#ifndef VSBT_BACKGROUND_SEASON_FIRST_LOOK_H_
#define VSBT_BACKGROUND_SEASON_FIRST_LOOK_H_

#include "background/season/waves.h"

namespace vsbt {

// Waves, a timetable and seasonal noise, in the mix that looks best. Parts that explain nothing yet
// are there too, since a refit may find something.
Background first_season(const Series& series, const Periods& periods, bool keep_periods,
                        Monitor& monitor);

// The slopes of the user's regressors beside such a season. Empty unless one of them has its
// cycles.
Vector first_slopes(const Series& series, const Periods& periods, Monitor& monitor);

// Whether a few flat levels, each long enough to be a segment, explain a cycle as well as waves.
bool looks_like_regimes(const Series& series, double period, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_FIRST_LOOK_H_
