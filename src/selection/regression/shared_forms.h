// A regime drawn afresh pays for its level, noise, slope and lags, though most changes alter only
// one of them. So segmentations are also judged in the commonest forms that share the rest: changes
// of level alone, and random walks. The regimes that are reported still have
// every aspect of their own.
#ifndef VSBT_SELECTION_REGRESSION_SHARED_FORMS_H_
#define VSBT_SELECTION_REGRESSION_SHARED_FORMS_H_

#include "selection/regression/backfit.h"
#include "selection/shortlist.h"

namespace vsbt {

// `start` is the best regression so far.
bool may_share_forms(const RegressionFit& start);
void offer_shared_forms(const RegressionFit& start, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_SHARED_FORMS_H_
