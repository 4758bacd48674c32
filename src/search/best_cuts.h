// The best places for a given number of cuts, by dynamic programming, as in Bai and Perron (2003).
#ifndef VSBT_SEARCH_BEST_CUTS_H_
#define VSBT_SEARCH_BEST_CUTS_H_

#include "search/partition.h"

namespace vsbt {

// As many cuts as `present` has, on a grid or at its own. In a short series the grid has every row.
// Each segment has a new regime, or if it `keeps_labels` is scored beside the rest of its own.
Segments best_cuts(const Partition& present, bool keeps_labels);

}  // namespace vsbt

#endif  // VSBT_SEARCH_BEST_CUTS_H_
