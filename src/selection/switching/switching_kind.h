// Offers the chains of regressions and of rates.
#ifndef VSBT_SELECTION_SWITCHING_SWITCHING_KIND_H_
#define VSBT_SELECTION_SWITCHING_SWITCHING_KIND_H_

#include "selection/count/count_fit.h"
#include "selection/shortlist.h"

namespace vsbt {

// `start` lends its background. Lags, heavy tails or modes in it may only be standing in for a
// chain, so other terms are tried too.
void offer_switching(const RegressionFit& start, Shortlist& shortlist);

void offer_switching(const CountFit& start, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_SWITCHING_SWITCHING_KIND_H_
