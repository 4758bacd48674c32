// The shape of heavy-tailed noise, from a histogram of squared residuals: a Student distribution,
// and a small share of outliers, such as glitches and codes for "missing", that follow a wide
// Cauchy distribution. Without those, a few of them would dictate the tails of all the rest.
#ifndef VSBT_REGIMES_REGRESSION_STUDENT_SHAPE_H_
#define VSBT_REGIMES_REGRESSION_STUDENT_SHAPE_H_

#include <array>

#include "base/numerics.h"

namespace vsbt {

// A squared standardised residual above this may be a spike: three deviations.
constexpr double kSpikeSquare = 9;

struct StudentShape {
  double df;
  double variance;       // The squared scale, in the units of the residuals.
  double outlier_share;  // The probability of an outlier.
  double gain;           // In log likelihood, over Gaussian noise.
  double log_prior;      // Of `df`.

  // The log densities of a residual with this square, jointly with its being an outlier or not.
  double log_peak() const;
  double log_outlier(double squared) const;
  // The log density of a residual with this square, less the peak. An outlier or not, as is
  // likelier.
  double kernel(double squared) const {
    const double tame = -(df + 1) / 2 * std::log(1 + squared / (df * variance));
    const bool may_be_outlier = outlier_share > 0 && squared > kSpikeSquare;
    return may_be_outlier ? std::max(tame, log_outlier(squared) - log_peak()) : tame;
  }
};

class ResidualHistogram {
 public:
  // Only a value that later rows do not carry on can be outlying.
  void add(double squared_residual, bool may_be_outlier);
  StudentShape best_shape() const;

 private:
  // Four bins for each doubling, from 2^-8 up; then the same again, for those that may be outlying.
  static constexpr int kBins = 256;

  std::array<double, 2 * kBins> count_{};
  std::array<double, 2 * kBins> sum_{};
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_STUDENT_SHAPE_H_
