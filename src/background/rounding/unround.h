// A series that moves slowly beside its grid stays on one value and then steps, which looks like
// changes: its errors of rounding depend on each other. So each value is taken for its interval,
// and replaced by a draw of what it was, with an error of rounding that is as large but
// independent.
#ifndef VSBT_BACKGROUND_ROUNDING_UNROUND_H_
#define VSBT_BACKGROUND_ROUNDING_UNROUND_H_

#include "base/monitor.h"
#include "base/numerics.h"

namespace vsbt {

struct Unrounded {
  Column values;
  double step = 0;  // The coarsest.
};

// Empty if the values are best taken as they are. NaN marks what is missing, and `position` may be
// empty, as in `Input`.
Unrounded unrounded(const Eigen::Ref<const Column>& values, const Column& position,
                    Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_ROUNDING_UNROUND_H_
