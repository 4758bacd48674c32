// A start for the search, in which each column has weighed changes against persistence alone.
#ifndef VSBT_BACKGROUND_JOINT_OWN_CHANGES_H_
#define VSBT_BACKGROUND_JOINT_OWN_CHANGES_H_

#include "background/joint/column_fit.h"

namespace vsbt {

// Lags and drift can stand in for changes. Each column that has them is tried with changes of its
// own instead, which pay this share of their price. Returns whether any column preferred that.
bool try_own_changes(const Channels& channels, const Settings& settings, double share,
                     Monitor& monitor, ColumnFits& fits);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_OWN_CHANGES_H_
