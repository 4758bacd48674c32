// Looks for jumps at every row at once.
#ifndef VSBT_BACKGROUND_JOINT_JUMP_SCAN_H_
#define VSBT_BACKGROUND_JOINT_JUMP_SCAN_H_

#include "background/joint/innovations.h"

namespace vsbt {

// Rows before which columns with a long memory may have jumped, in order.
std::vector<int> propose_jumps(const Innovations& innovations, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_JUMP_SCAN_H_
