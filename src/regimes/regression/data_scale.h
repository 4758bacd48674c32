// The few numbers that the default priors take from the data.
#ifndef VSBT_REGIMES_REGRESSION_DATA_SCALE_H_
#define VSBT_REGIMES_REGRESSION_DATA_SCALE_H_

#include "base/priors.h"
#include "regimes/regression/design.h"

namespace vsbt {

struct DataScale {
  double centre;          // The mean of the values.
  double spread;          // Their variance.
  double noise;           // The variance that the design leaves over short stretches.
  double step_noise;      // The same from single steps, if the noise is independent.
  double variance_floor;  // No regime is credited with less noise than this.
  Vector ar;              // The AR coefficients over short stretches.
};

DataScale measure_scale(const Design& design, const StatisticsTable& table);

// One step of Cholesky elimination on a packed triangle with `size` entries in its first column.
// Returns the start of the next column.
inline double* eliminate(double* column, int size, double pivot) {
  const double inverse = 1 / pivot;
  double* out = column + size;
  for (int j = 1; j < size; ++j) {
    const double factor = column[j] * inverse;
    for (int i = j; i < size; ++i) *out++ -= factor * column[i];
  }
  return column + size;
}

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_DATA_SCALE_H_
