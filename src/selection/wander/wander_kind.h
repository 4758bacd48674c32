// Offers the models with a wandering baseline.
#ifndef VSBT_SELECTION_WANDER_WANDER_KIND_H_
#define VSBT_SELECTION_WANDER_WANDER_KIND_H_

#include "selection/regression/backfit.h"
#include "selection/shortlist.h"

namespace vsbt {

// `start` is the best regression on the same scale, and `plain` its series without any wave.
bool may_wander(const RegressionFit& start, const Series& plain);
void offer_wanders(RegressionFit start, const std::shared_ptr<const Series>& plain,
                   Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_WANDER_KIND_H_
