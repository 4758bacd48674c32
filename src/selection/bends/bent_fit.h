// Offers regressions whose baseline bends: see bends.h.
#ifndef VSBT_SELECTION_BENDS_BENT_FIT_H_
#define VSBT_SELECTION_BENDS_BENT_FIT_H_

#include "selection/regression/backfit.h"
#include "selection/shortlist.h"

namespace vsbt {

// With the other parts of `start`, and knots at the known cuts alone. `settings` are the user's.
RegressionFit with_known_knots(RegressionFit start, Terms terms, const Settings& settings);

// Whether the settings allow bends, and they may come close.
bool may_bend(const RegressionFit& start, const Shortlist& shortlist);

// One for each number of knots that comes close. `start` is the best regression on `plain`.
void offer_bends(RegressionFit start, const std::shared_ptr<const Series>& plain,
                 Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_BENDS_BENT_FIT_H_
