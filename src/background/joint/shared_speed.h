// Columns that share their noise may wander at one speed (Harvey, 1989, section 8.3). Alone, each
// sees its drift through all of that noise and follows it too slowly, and filters that differ leave
// some of the noise where the factors cannot take it out.
#ifndef VSBT_BACKGROUND_JOINT_SHARED_SPEED_H_
#define VSBT_BACKGROUND_JOINT_SHARED_SPEED_H_

#include "background/joint/column_fit.h"
#include "background/joint/factors.h"

namespace vsbt {

// The `fits` with the speed that suits such columns best together, and no lags, as a pattern for
// refit_columns(). They may jump at the cuts. Empty if they share too little, or do not drift.
ColumnFits at_shared_speed(const Channels& channels, ColumnFits fits, const Factors& factors,
                           const Segments& segments, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_SHARED_SPEED_H_
