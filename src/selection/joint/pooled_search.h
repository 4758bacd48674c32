// Adds to a joint fit the changes whose size its columns share: see pooled_series.h.
#ifndef VSBT_SELECTION_JOINT_POOLED_SEARCH_H_
#define VSBT_SELECTION_JOINT_POOLED_SEARCH_H_

#include "selection/joint/joint_candidate.h"

namespace vsbt {

// A candidate for each pooled series of `base` that has changes of its own.
std::vector<std::shared_ptr<JointCandidate>> with_pooled_changes(
    const std::shared_ptr<const JointCandidate>& base,
    const std::shared_ptr<const UserColumns>& user, const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_POOLED_SEARCH_H_
