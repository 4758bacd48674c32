// Redraws all the cuts at once, given the regimes.
#ifndef VSBT_SEARCH_RECUT_H_
#define VSBT_SEARCH_RECUT_H_

#include "search/partition.h"

namespace vsbt {

// Finds the best path through the present regimes by the Viterbi recursion, and takes it if the
// score rises. This is what finds the returns of a regime that are too faint to stand alone.
void recut(Partition& partition);

}  // namespace vsbt

#endif  // VSBT_SEARCH_RECUT_H_
