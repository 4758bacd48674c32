// Offers the models of several columns that change together.
#ifndef VSBT_SELECTION_JOINT_JOINT_KIND_H_
#define VSBT_SELECTION_JOINT_JOINT_KIND_H_

#include "selection/shortlist.h"

namespace vsbt {

void offer_joint(const Task& task, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_KIND_H_
