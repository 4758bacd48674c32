// The step to which each value was rounded, as far as the moves between values show it.
#ifndef VSBT_BACKGROUND_ROUNDING_RESOLUTION_H_
#define VSBT_BACKGROUND_ROUNDING_RESOLUTION_H_

#include "base/numerics.h"

namespace vsbt {

// One step for each value, and 0 where there is none. It may differ along the series, as it does
// for significant digits or a new gauge. Empty if no value has one. No value may be missing.
Column resolution_of(const Eigen::Ref<const Column>& values);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_ROUNDING_RESOLUTION_H_
