// Offers models in which one regime hands over to the next through a soft gate.
#ifndef VSBT_SELECTION_GRADUAL_GRADUAL_KIND_H_
#define VSBT_SELECTION_GRADUAL_GRADUAL_KIND_H_

#include "selection/regression/backfit.h"
#include "selection/shortlist.h"

namespace vsbt {

// `start` is the best regression with sharp changes.
void offer_handovers(const RegressionFit& start, Shortlist& shortlist);

// Offers `start` with the handovers that a refit was told to keep. Returns whether there are any.
bool impose_handovers(const RegressionFit& start, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_GRADUAL_GRADUAL_KIND_H_
