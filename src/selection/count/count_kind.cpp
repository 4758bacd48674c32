#include "selection/count/count_kind.h"

namespace vsbt {

void offer_counts(const Task& /*task*/, Shortlist& /*shortlist*/) {}

}  // namespace vsbt
