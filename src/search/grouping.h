// Decides which segments share a regime.
#ifndef VSBT_SEARCH_GROUPING_H_
#define VSBT_SEARCH_GROUPING_H_

#include "search/partition.h"

namespace vsbt {

// Labels the segments afresh, longest first: each joins the regime that predicts it best, or
// founds one.
Segments group_segments(const Objective& objective, Segments segments);

// Merges twin regimes, and with them the cuts between them, for as long as the score rises.
void merge_regimes(Partition& partition);

}  // namespace vsbt

#endif  // VSBT_SEARCH_GROUPING_H_
