// Finds the segmentation with the highest score under one model.
#ifndef VSBT_SEARCH_SEARCH_H_
#define VSBT_SEARCH_SEARCH_H_

#include "search/partition.h"

namespace vsbt {

// From the start that the settings name. `cell` is the finest length that the first guess resolves.
Partition search(const Objective& objective, int cell);

// The two halves of search(): the first guess, which is cheap and has too many cuts, and the rest.
Partition sketch(const Objective& objective, int cell);
Partition complete(const Partition& sketch);

// Climbs from `segments` until no move raises the score.
Partition refine(const Objective& objective, const Segments& segments);

// The same, without looking inside the segments, which costs their length.
Partition polish(const Objective& objective, const Segments& segments);

// The same, for the segments beside these rows alone, which are in order.
Partition polish_near(const Objective& objective, const Segments& segments,
                      const std::vector<int>& rows);

}  // namespace vsbt

#endif  // VSBT_SEARCH_SEARCH_H_
