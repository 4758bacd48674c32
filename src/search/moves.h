// Local changes to a partition that the variational updates cannot make. Each is taken only if
// the score rises, and returns whether it was.
#ifndef VSBT_SEARCH_MOVES_H_
#define VSBT_SEARCH_MOVES_H_

#include "search/partition.h"

namespace vsbt {

// Moves the cut after segment `index`.
bool shift_cut(Partition& partition, int index);

// Gives segments first to last one regime: a new label for one segment, a dropped cut for two.
bool unite(Partition& partition, int first, int last);

// Shares out the rows of segment `index` between its two neighbours.
bool dissolve(Partition& partition, int index);

bool add_cut(Partition& partition, int index);

bool add_pulse(Partition& partition, int index);

}  // namespace vsbt

#endif  // VSBT_SEARCH_MOVES_H_
