// One side of a change as a user reads it: a level, a slope, regressors and noise that may be
// autocorrelated. The level comes from the segment's values, because intercept / (1 - sum of ar) is
// wild near a unit root.
#ifndef VSBT_REGIMES_REGRESSION_CONTRAST_SIDE_H_
#define VSBT_REGIMES_REGRESSION_CONTRAST_SIDE_H_

#include "regimes/regression/regression.h"

namespace vsbt {

struct Estimate {
  Estimate part(int first, int size) const {
    return {mean.segment(first, size), covariance.block(first, first, size, size)};
  }

  Vector mean;
  Matrix covariance;
};

struct SideReading {
  double rows = 0;         // Those of the segment that are scored.
  double noise = 0;        // The variance of a row, given those before it.
  double noise_df = 0;     // The degrees of freedom of that.
  double long_run = 0;     // The variance of a mean of many rows, times their number.
  double long_run_df = 0;  // Fewer, since the autocorrelation is in doubt too.
  bool drifts = false;     // Its side does, or has no row to show a level.
  double mean = 0;         // Of the values.
  double mean_variance = 0;
  // The terms are time, in steps from the change, and then the regressors. Time has coefficient 0
  // and no variance if the segment neither has a trend nor drifts.
  Vector term_means;
  Estimate terms;
  Estimate lags;
};

// `belief` is the posterior of its regime, and `change` the position from which time counts.
SideReading read_side(const Regression& family, const Side& side, const GaussGamma& belief,
                      double change);

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_CONTRAST_SIDE_H_
