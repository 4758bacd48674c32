// What differs between two regressions, aspect by aspect: see `Regression::contrast`.
#ifndef VSBT_REGIMES_REGRESSION_CONTRAST_H_
#define VSBT_REGIMES_REGRESSION_CONTRAST_H_

#include "regimes/regression/regression.h"

namespace vsbt {

// The terms that may not change, or probably did not: 0 is the time, and the regressors follow.
std::vector<int> tied_terms(const Regression& family, const Side& before, const Side& after);

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_CONTRAST_H_
