// What changed at each change, allowing for doubt about its position.
#ifndef VSBT_POSTERIOR_EFFECTS_H_
#define VSBT_POSTERIOR_EFFECTS_H_

#include "posterior/uncertainty.h"
#include "search/partition.h"

namespace vsbt {

// For each change, a contrast for each aspect.
using Effects = std::vector<std::vector<Contrast>>;

// A reading with less of the probability than this cannot move a figure that is printed.
constexpr double kLeastShare = 0.005;

// Each segment, as a side of the changes that it touches.
std::vector<Side> sides_of(const Partition& partition);

Effects measure_effects(const Partition& partition, const Uncertainty& uncertainty);

// A table with a row for each contrast.
Record describe(const Effects& effects);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_EFFECTS_H_
