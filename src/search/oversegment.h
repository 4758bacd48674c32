// The search's first guess: more cuts than are true, so that none of the true ones is missing.
#ifndef VSBT_SEARCH_OVERSEGMENT_H_
#define VSBT_SEARCH_OVERSEGMENT_H_

#include "search/partition.h"

namespace vsbt {

// Starts from cells of `cell` rows and joins the most alike neighbours until every cut that is
// left pays half of its prior cost. Sharing regimes may later pay the other half.
Segments oversegment(const Objective& objective, int cell);

}  // namespace vsbt

#endif  // VSBT_SEARCH_OVERSEGMENT_H_
