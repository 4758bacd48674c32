// Offers models in which one regime hands over to the next through a soft gate.
#ifndef VSBT_SELECTION_GRADUAL_GRADUAL_KIND_H_
#define VSBT_SELECTION_GRADUAL_GRADUAL_KIND_H_

#include "selection/shortlist.h"

namespace vsbt {

void offer_handovers(const Task& task, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_GRADUAL_GRADUAL_KIND_H_
