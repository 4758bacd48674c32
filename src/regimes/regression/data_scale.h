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

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_DATA_SCALE_H_
