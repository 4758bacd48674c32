// Cuts that the user imposes. Their log priors keep them in place; this puts them there.
#ifndef VSBT_SEARCH_KNOWN_CUTS_H_
#define VSBT_SEARCH_KNOWN_CUTS_H_

#include "search/partition.h"

namespace vsbt {

// The segments with every known cut, and without those too near one, or any other if none may be.
Segments with_known_cuts(const Objective& objective, const Segments& segments);

// The segmentation with no other cut.
inline Segments fewest_segments(const Objective& objective) {
  return segments_between(objective.settings.known, objective.rows());
}

}  // namespace vsbt

#endif  // VSBT_SEARCH_KNOWN_CUTS_H_
