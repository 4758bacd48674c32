// Offers the chains whose regimes several columns share.
#ifndef VSBT_SELECTION_JOINT_JOINT_SWITCHING_H_
#define VSBT_SELECTION_JOINT_JOINT_SWITCHING_H_

#include "selection/joint/joint_candidate.h"

namespace vsbt {

// `own` has the user's columns as they are, and `leader` is the best model without a chain.
void offer_joint_switching(const std::shared_ptr<const UserColumns>& user, const JointView& own,
                           const std::shared_ptr<JointCandidate>& leader, const Task& task,
                           Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_SWITCHING_H_
