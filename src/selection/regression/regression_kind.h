// Offers the models whose regimes are regressions.
#ifndef VSBT_SELECTION_REGRESSION_REGRESSION_KIND_H_
#define VSBT_SELECTION_REGRESSION_REGRESSION_KIND_H_

#include "selection/shortlist.h"

namespace vsbt {

void offer_regressions(const Task& task, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_REGRESSION_KIND_H_
