// The one rule for whether an aspect changed, given its estimates on the two sides.
#ifndef VSBT_REGIMES_CHANGE_ODDS_H_
#define VSBT_REGIMES_CHANGE_ODDS_H_

#include "base/numerics.h"
#include "base/priors.h"

namespace vsbt {

// For `size` differences whose squared distance from 0 is `distance`, in standard errors. The prior
// has the information of one of `rows` rows, and is widened by a large estimate as Cauchy's is.
inline double log_factor_of_change(double distance, int size, double df, double rows) {
  const double widening = 1 + std::max(rows, distance / size);
  const double gain =
      df < kInfinity
          ? (df + size) * (std::log1p(distance / df) - std::log1p(distance / (df * widening)))
          : distance * (1 - 1 / widening);
  return (gain - size * std::log(widening)) / 2;
}

inline double probability_of_change(double distance, int size, double df, double rows,
                                    double odds = kAspectOdds) {
  return 1 / (1 + std::exp(-log_factor_of_change(distance, size, df, rows)) / odds);
}

}  // namespace vsbt

#endif  // VSBT_REGIMES_CHANGE_ODDS_H_
