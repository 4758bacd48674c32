// A quick look at whether a regression's residuals fall at random into distinct modes.
#ifndef VSBT_BACKGROUND_NOISE_MODE_GUESS_H_
#define VSBT_BACKGROUND_NOISE_MODE_GUESS_H_

#include "background/regression_view.h"

namespace vsbt {

// The centres, in order, for each number of modes at which each is this many deviations from the
// next. Below `variance_floor` a mode is only a value that repeats.
std::vector<Column> guess_modes(const Partition& partition, double separation,
                                double variance_floor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_MODE_GUESS_H_
