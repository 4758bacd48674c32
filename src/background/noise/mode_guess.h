// A quick look at whether residuals fall at random into distinct modes.
#ifndef VSBT_BACKGROUND_NOISE_MODE_GUESS_H_
#define VSBT_BACKGROUND_NOISE_MODE_GUESS_H_

#include "background/part.h"

namespace vsbt {

// The centres, in order, for each number of modes at which each is this many deviations from the
// next. Below `variance_floor` a mode is only a value that repeats.
std::vector<Column> guess_modes(const Residuals& residuals, double separation,
                                double variance_floor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_MODE_GUESS_H_
