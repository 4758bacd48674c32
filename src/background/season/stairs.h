// Even steps are also a line and a sawtooth that cancels its slope. A season that does just that
// would be a coincidence, so it is taken for steps.
#ifndef VSBT_BACKGROUND_SEASON_STAIRS_H_
#define VSBT_BACKGROUND_SEASON_STAIRS_H_

#include <optional>

#include "background/part.h"

namespace vsbt {

struct Stairs {
  std::vector<int> cuts;
  std::vector<double> other_periods;  // Those of the season that the steps do not account for.
};

// The steps that a season with these periods stands for, if any.
std::optional<Stairs> find_stairs(const Series& series, const std::vector<double>& periods,
                                  Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_STAIRS_H_
