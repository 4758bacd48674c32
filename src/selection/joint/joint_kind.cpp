#include "selection/joint/joint_kind.h"

namespace vsbt {

void offer_joint(const Task& /*task*/, Shortlist& /*shortlist*/) {}

}  // namespace vsbt
