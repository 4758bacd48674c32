// Adds cuts to a segmentation, and takes them away.
#ifndef VSBT_SELECTION_JOINT_CUT_EDITS_H_
#define VSBT_SELECTION_JOINT_CUT_EDITS_H_

#include "search/partition.h"

namespace vsbt {

// Cuts before each of `rows`, each with a new regime after it. A cut that is too near gives way.
Segments with_cuts(const Objective& objective, Segments segments, const std::vector<int>& rows);

// Without the cuts that are less likely than not. Of neighbours, only the weaker goes.
Segments without_doubtful_cuts(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_CUT_EDITS_H_
