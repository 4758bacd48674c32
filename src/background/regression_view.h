// A partition of the regression family, as those who know its family may read it.
#ifndef VSBT_BACKGROUND_REGRESSION_VIEW_H_
#define VSBT_BACKGROUND_REGRESSION_VIEW_H_

#include "background/part.h"
#include "regimes/regression/regression.h"
#include "search/partition.h"

namespace vsbt {

SharedObjective regression_objective(Design design, const Settings& settings, Monitor& monitor);

// The same rows and weights under `settings`, with what regimes share estimated from `partition`.
SharedObjective reshared(const Partition& partition, const Settings& settings);

inline const Regression& regression_of(const Objective& objective) {
  return static_cast<const Regression&>(objective.family);
}

// The posterior of each regime.
std::vector<GaussGamma> regressions_in(const Partition& partition);

Residuals regression_residuals(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_REGRESSION_VIEW_H_
