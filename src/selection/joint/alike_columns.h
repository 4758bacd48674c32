// Short columns say little of their own terms. Each alone takes a faint change that all share for a
// trend or a drift, and misses a faint memory that all share. So they are also fitted alike.
#ifndef VSBT_SELECTION_JOINT_ALIKE_COLUMNS_H_
#define VSBT_SELECTION_JOINT_ALIKE_COLUMNS_H_

#include "selection/joint/joint_objective.h"

namespace vsbt {

// With no lags, trend or drift but those that the user asked for.
Settings with_fewest_terms(Settings settings);

// The same columns less what one lag, the same for all, predicts of their residuals. Nothing if
// that would not pay, or for counts. They have no cuts but the known ones under these `settings`.
std::optional<JointView> without_common_lag(JointView view, const Settings& settings,
                                            Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_ALIKE_COLUMNS_H_
