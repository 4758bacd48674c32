#include "selection/gradual/gradual_kind.h"

namespace vsbt {

void offer_handovers(const Task& /*task*/, Shortlist& /*shortlist*/) {}

}  // namespace vsbt
