// The beta function and its derivatives, accurate when one argument is far larger than the other.
#ifndef VSBT_REGIMES_COUNT_LOG_BETA_H_
#define VSBT_REGIMES_COUNT_LOG_BETA_H_

#include "base/numerics.h"

namespace vsbt {

// ln Gamma(x) less Stirling's approximation, to 1e-10 from x = 10 on.
inline double stirling_error(double x) {
  const double r = 1 / x;
  return r * (1.0 / 12 - r * r * (1.0 / 360 - r * r / 1260));
}

inline double log_beta(double a, double b) {
  if (a > b) std::swap(a, b);
  if (b < 10) return log_gamma(a) + log_gamma(b) - log_gamma(a + b);
  const double rest = stirling_error(b) - stirling_error(a + b) - (b - 0.5) * std::log1p(a / b);
  if (a < 10) return log_gamma(a) + a * (1 - std::log(a + b)) + rest;
  return (kLogTwoPi - std::log(a)) / 2 - a * std::log1p(b / a) + stirling_error(a) + rest;
}

// The variance of the logarithm of a gamma variable: the trigamma function.
inline double log_gamma_variance(double shape) {
  double sum = 0;
  while (shape < 10) sum += 1 / square(shape++);
  const double r = 1 / shape;
  return sum + r * (1 + r * (0.5 + r * (1.0 / 6 - r * r / 30)));
}

}  // namespace vsbt

#endif  // VSBT_REGIMES_COUNT_LOG_BETA_H_
