// Offers the models of counts and of proportions.
#ifndef VSBT_SELECTION_COUNT_COUNT_KIND_H_
#define VSBT_SELECTION_COUNT_COUNT_KIND_H_

#include "selection/shortlist.h"

namespace vsbt {

void offer_counts(const Task& task, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_COUNT_KIND_H_
