// A given number of changes, shared out between the jumps of a wandering baseline and its noise.
#ifndef VSBT_SELECTION_WANDER_WANDER_NUMBER_H_
#define VSBT_SELECTION_WANDER_WANDER_NUMBER_H_

#include <functional>

#include "selection/wander/wander_fit.h"

namespace vsbt {

// The regimes of noise whose cuts make up the number. One that is at a jump is the same change.
Trial noise_beside_jumps(Series errors, const std::vector<int>& jumps, Settings settings,
                         Monitor& monitor);

// The best of the fits that have the number. `fit_with` is given how many of the changes are jumps.
std::optional<WanderFit> with_best_jump_count(
    const std::function<std::optional<WanderFit>(int)>& fit_with, const Settings& settings);

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_WANDER_NUMBER_H_
