// Both kinds of noise are symmetric. Under skewed noise the estimates of level and spread err
// together, so chance gains in the log likelihood are up to 1 + |rho| times their usual size, where
// rho is the correlation of the two scores. Cuts are then made dearer by that factor.
#ifndef VSBT_BACKGROUND_NOISE_SKEW_H_
#define VSBT_BACKGROUND_NOISE_SKEW_H_

#include "background/regression_view.h"

namespace vsbt {

// That factor, or 1 if the residuals could well be symmetric.
double skew_inflation(const Partition& partition);

// Where the noise must be taken as Gaussian though its tails are heavy, chance gains are larger by
// the variance of the squared residuals too, which is 2 for Gaussian noise. This is both factors.
double tail_inflation(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_SKEW_H_
