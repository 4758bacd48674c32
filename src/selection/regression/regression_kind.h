// The models whose regimes are regressions, on one scale.
#ifndef VSBT_SELECTION_REGRESSION_REGRESSION_KIND_H_
#define VSBT_SELECTION_REGRESSION_REGRESSION_KIND_H_

#include "selection/regression/backfit.h"
#include "selection/shortlist.h"

namespace vsbt {

// The best fit, then those under other seasons that came close.
std::vector<RegressionFit> choose_regressions(const std::shared_ptr<const Series>& series,
                                              const Task& task);

// Whether its trial can start a regression on another scale.
bool can_be_carried(const RegressionFit& fit);

// From the terms and the segments of such a fit.
RegressionFit carry_regression(const RegressionFit& other,
                               const std::shared_ptr<const Series>& series, const Task& task);

void offer_with_rivals(RegressionFit fit, Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_REGRESSION_KIND_H_
