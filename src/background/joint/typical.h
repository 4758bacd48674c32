// The typical regime of several columns, from which each regime pays to differ.
#ifndef VSBT_BACKGROUND_JOINT_TYPICAL_H_
#define VSBT_BACKGROUND_JOINT_TYPICAL_H_

#include "regimes/joint/joint_evidence.h"

namespace vsbt {

// The mean of all rows. But in a column that clearly moved, it is that of the regimes near the one
// with the most rows, which then need not pay for that column.
Column typical_level(const JointLayout& at, const std::vector<Statistics>& pools,
                     const Column& variance, double least_gain);

// The geometric mean of the regimes' variances, which no loud one dominates.
Column typical_variance(const JointLayout& at, const std::vector<Statistics>& pools,
                        const JointPrior& prior);

// Each column is charged for its typical level as if all rows pinned it down. But a regime with a
// level of its own does not. Returns what that gives back, in log evidence.
double slack_of_typical_level(const JointLayout& at, const std::vector<Statistics>& pools,
                              const JointPrior& prior);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_TYPICAL_H_
