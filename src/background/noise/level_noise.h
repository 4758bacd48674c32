// Noise that grows with the level, in values that cannot be negative but may be 0, such as sunspots
// or wave heights. The level is read from the rows before, so the weights are known in advance and
// the evidence stays that of the values.
#ifndef VSBT_BACKGROUND_NOISE_LEVEL_NOISE_H_
#define VSBT_BACKGROUND_NOISE_LEVEL_NOISE_H_

#include <optional>

#include "base/series.h"

namespace vsbt {

struct LevelNoise {
  NoiseLaw law;
  // In log likelihood of the steps, even if each stretch may have noise of its own size, so that
  // regimes which differ in both level and noise are no reason for it.
  double gain;
};

// None if the values may be negative, or it would not pay for itself.
std::optional<LevelNoise> find_level_noise(const Series& series);

// The relative variance of each row, and then of the row after the last.
Column level_noise_sizes(const Series& series, const NoiseLaw& law);

Series with_level_noise(Series series, const NoiseLaw& law);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_LEVEL_NOISE_H_
