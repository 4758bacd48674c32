// Adds to a joint fit the changes whose size its columns share: see pooled_series.h.
#ifndef VSBT_SELECTION_JOINT_POOLED_SEARCH_H_
#define VSBT_SELECTION_JOINT_POOLED_SEARCH_H_

#include "selection/joint/joint_candidate.h"

namespace vsbt {

// Offers nothing unless a pooled series of `base` seems to have changes of its own. Then the models
// that explain those otherwise are offered too.
void offer_pooled(const std::shared_ptr<const JointCandidate>& base,
                  const std::shared_ptr<const UserColumns>& user, const Task& task,
                  Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_POOLED_SEARCH_H_
