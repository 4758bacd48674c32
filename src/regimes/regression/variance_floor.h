// The least noise that a regime is credited with. A Gaussian density grows without limit as its
// variance shrinks, so without a floor a chance run of equal values would pass for a regime.
#ifndef VSBT_REGIMES_REGRESSION_VARIANCE_FLOOR_H_
#define VSBT_REGIMES_REGRESSION_VARIANCE_FLOOR_H_

#include "base/series.h"

namespace vsbt {

// Sums of squares carry about 16 digits. With a variance above this share of them, their rounding
// error moves the log evidence by less than 1.
constexpr double kRelativeFloor = 1e-15;

// The greatest of the floors set by the arithmetic, by rounding to a grid, and by one value that
// keeps coming back, such as the zeros of rainfall.
double variance_floor(const Series& series);

// Whether the values are often at their least, and leave it and return at random, as rainfall does.
bool is_intermittent(const Series& series);

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_VARIANCE_FLOOR_H_
