// The degrees of freedom and the scale of Student noise, from a histogram of squared residuals.
#ifndef VSBT_STUDENT_SHAPE_H_
#define VSBT_STUDENT_SHAPE_H_

#include <array>

#include "numerics.h"

namespace vsbt {

// Equally likely beforehand. The least has a finite variance, which forecasts need; beyond the
// greatest the noise is as good as Gaussian.
constexpr std::array<double, 6> kStudentDegrees{2.5, 3, 4, 6, 10, 20};

struct StudentShape {
  double df;
  double variance;  // The squared scale, in the units of the residuals.
  double gain;      // In log likelihood, over Gaussian noise.
};

class ResidualHistogram {
 public:
  void add(double squared_residual);
  StudentShape best_shape() const;

 private:
  // Four bins for each doubling, from 2^-8 up.
  static constexpr int kBins = 256;

  std::array<double, kBins> count_{};
  std::array<double, kBins> sum_{};
};

}  // namespace vsbt

#endif  // VSBT_STUDENT_SHAPE_H_
