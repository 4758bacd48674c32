// Whether rounded values hide a path that moves slowly beside their grid, and how it moves.
#ifndef VSBT_BACKGROUND_ROUNDING_SLOW_PATH_H_
#define VSBT_BACKGROUND_ROUNDING_SLOW_PATH_H_

#include <optional>

#include "background/rounding/interval_filter.h"
#include "base/monitor.h"

namespace vsbt {

// None if set points or independent noise explain them as well, or if the path is fast.
std::optional<Dynamics> slow_path(const std::vector<Interval>& readings, bool may_slope,
                                  Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_ROUNDING_SLOW_PATH_H_
