// The mean and the deviation of a stretch of dependent values, with their errors.
#ifndef VSBT_IMPORTANCE_BATCH_MEANS_H_
#define VSBT_IMPORTANCE_BATCH_MEANS_H_

#include <functional>
#include <vector>

#include "base/numerics.h"

namespace vsbt {

// Batches allow for any dependence that is short beside one of them. From 10 to 30 is the usual
// advice, and fewer allow for more of it.
constexpr int kBatches = 10;

struct BatchEstimate {
  bool is_known() const { return std::isfinite(value + variance); }

  double value = kNotANumber;
  double variance = kNotANumber;  // On kBatches - 1 degrees of freedom.
};

// A function of the mean and the variance of `values`. Its error is the jackknife's, leaving out a
// batch at a time, so what rests on one burst is not taken to be known. Unknown for too few values.
BatchEstimate batch_estimate(const std::vector<double>& values,
                             const std::function<double(double, double)>& statistic);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_BATCH_MEANS_H_
