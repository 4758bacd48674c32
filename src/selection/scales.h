// The scales on which regressions are fitted: the values, the same with noise that follows their
// level, and their logarithms.
#ifndef VSBT_SELECTION_SCALES_H_
#define VSBT_SELECTION_SCALES_H_

#include <functional>

#include "selection/candidate.h"

namespace vsbt {

// Calls `fit` with each scale that passes its screen. The likelier go first, so that the others
// are soon seen to lose. `fit` returns whether the series proved easy enough for the next scale to
// be tried even if its screen puts it far behind.
void each_scale(const Task& task, const std::function<bool(Series)>& fit);

}  // namespace vsbt

#endif  // VSBT_SELECTION_SCALES_H_
