// The distribution of one regime's coefficients and noise precision, as prior or as posterior:
// N(theta | mean, (tau precision)^-1) Gam(tau | shape, rate).
#ifndef VSBT_REGIMES_REGRESSION_GAUSS_GAMMA_H_
#define VSBT_REGIMES_REGRESSION_GAUSS_GAMMA_H_

#include "base/record.h"
#include "regimes/regression/design.h"

namespace vsbt {

struct GaussGamma {
  GaussGamma(Vector mean, Matrix precision, double shape, double rate);

  // The update of q(theta, tau), with this as the prior.
  GaussGamma posterior(const Statistics& statistics) const;

  // The vector f for which f . statistics = sum of E[ln N(x_t | theta' x~_t, 1 / tau)].
  Statistics expected_log_density() const;

  // KL(this || prior)
  double divergence_from(const GaussGamma& prior) const;

  // The statistics of imaginary rows that carry the same information on theta.
  Statistics as_statistics() const;

  Record describe() const;

  double noise_precision() const { return shape / rate; }
  // The posterior counts every row, but each coefficient has used one up.
  double freedom() const { return std::max(2 * shape - count_of(mean), kFewestDf); }

  // With fewer, Student's distribution has no variance.
  static constexpr double kFewestDf = 3;

  Vector mean;       // mu
  Matrix precision;  // Lambda
  double shape;      // a
  double rate;       // b
  Matrix whitening;  // The inverse of Lambda's Cholesky factor.
  double log_determinant = 0;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_GAUSS_GAMMA_H_
