// Many series change in level and in nothing else. A regime drawn afresh pays for its noise, slope
// and lags too, so such changes are also judged with all of those shared. The regimes that are
// reported still have their own, and show how little they differ.
#ifndef VSBT_SELECTION_REGRESSION_LEVEL_ONLY_H_
#define VSBT_SELECTION_REGRESSION_LEVEL_ONLY_H_

#include "selection/regression/regression_candidate.h"
#include "selection/shortlist.h"

namespace vsbt {

// `start` is the best regression so far.
void offer_level_only(const RegressionFit& start, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_LEVEL_ONLY_H_
