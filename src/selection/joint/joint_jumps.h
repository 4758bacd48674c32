// Where several columns would gain by jumping together.
#ifndef VSBT_SELECTION_JOINT_JOINT_JUMPS_H_
#define VSBT_SELECTION_JOINT_JOINT_JUMPS_H_

#include "selection/candidate.h"

namespace vsbt {

// From each column's offers. An offer is for one jump, so the strongest place takes it. `known`
// cuts choose first.
std::vector<CutPrior> jump_priors(std::vector<std::vector<Gains>> offers, int rows,
                                  const std::vector<int>& known);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_JUMPS_H_
