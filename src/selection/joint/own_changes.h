// Columns that change each at its own times. A regime of all columns would make each pay again for
// its level whenever another moves, so here their own changes are only merged into one list.
#ifndef VSBT_SELECTION_JOINT_OWN_CHANGES_H_
#define VSBT_SELECTION_JOINT_OWN_CHANGES_H_

#include "selection/joint/joint_objective.h"

namespace vsbt {

struct OwnChanges {
  Segments segments;
  Chains chains;
  double score;
};

// That the change exists.
double log_odds_of(const ChangePosterior& change);

// Nothing unless several columns have changes or one bends, and one of those is worth naming its
// column for. Nothing for a panel, whose units change at the same times.
std::optional<OwnChanges> merge_own_changes(const JointView& view, const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_OWN_CHANGES_H_
