// The search's first guess: more cuts than are true, so that none of the true ones is missing.
#ifndef VSBT_OVERSEGMENT_H_
#define VSBT_OVERSEGMENT_H_

#include "partition.h"

namespace vsbt {

// Starts from cells of `cell` rows and joins the most alike neighbours until every cut that is
// left pays half of its prior cost. Sharing regimes may later pay the other half.
Segments oversegment(const Model& model, int cell);

}  // namespace vsbt

#endif  // VSBT_OVERSEGMENT_H_
