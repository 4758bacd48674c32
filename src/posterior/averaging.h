// Averages the effects of the reported model with those of the others that are close.
#ifndef VSBT_POSTERIOR_AVERAGING_H_
#define VSBT_POSTERIOR_AVERAGING_H_

#include "posterior/effects.h"

namespace vsbt {

// One model's cuts, and how sure it is of them.
struct Opinion {
  std::vector<int> cuts;
  Uncertainty uncertainty;
};

// Which change of `other` is change `index` of `own`, or -1.
int twin_of(const Opinion& own, int index, const Opinion& other);

// What one model makes of a change, and its odds.
struct Reading {
  std::vector<Contrast> contrasts;
  double odds;
};

// The first reading, with errors in its level that allow for all of them. The other aspects mean
// different things under different terms, as the noise does with lags and without.
std::vector<Contrast> averaged_reading(const std::vector<Reading>& readings);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_AVERAGING_H_
