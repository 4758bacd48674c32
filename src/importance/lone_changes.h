// A column that keeps changing by itself says little by changing once more. So each column has one
// vote, which it shares among the changes that it shows.
#ifndef VSBT_IMPORTANCE_LONE_CHANGES_H_
#define VSBT_IMPORTANCE_LONE_CHANGES_H_

#include "importance/witnesses.h"

namespace vsbt {

// The `steps`, which are rows in order, less those that none but restless columns show, and whose
// votes are dwarfed by those of another step.
std::vector<int> without_lone_changes(const std::vector<int>& steps, const Partition& partition,
                                      const Witnesses& witnesses);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_LONE_CHANGES_H_
