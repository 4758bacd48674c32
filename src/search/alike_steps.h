// The steps of a staircase are alike, so that each but the first costs little.
#ifndef VSBT_SEARCH_ALIKE_STEPS_H_
#define VSBT_SEARCH_ALIKE_STEPS_H_

#include "base/numerics.h"
#include "base/priors.h"

namespace vsbt {

// The log prior density of steps with these estimates and variances. At even odds each has the log
// density `alone`, or they are normal about a mean that is itself drawn as the first is.
inline double log_prior_of_steps(const Column& sizes, const Column& variances,
                                 const Column& alone) {
  const double count = count_of(sizes);
  if (count < kFewestAlike) return alone.sum();
  const double mean = sizes.mean();
  const double spread = std::max((sizes - mean).square().sum() / (count - 1) - variances.mean(),
                                 square(kLeastUnlikeness * mean));
  const Column total = variances + spread;
  // The mean is integrated out, and the spread pays Schwarz's penalty.
  const double alike =
      alone[0] - ((total.log() + (sizes - mean).square() / total).sum() + (count - 1) * kLogTwoPi +
                  std::log(total.inverse().sum()) + std::log(count)) /
                     2;
  return log_add(alone.sum(), alike) - std::log(2);
}

}  // namespace vsbt

#endif  // VSBT_SEARCH_ALIKE_STEPS_H_
