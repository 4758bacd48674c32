// How much more counts vary than chance alone would make them.
#ifndef VSBT_BACKGROUND_COUNT_DISPERSION_H_
#define VSBT_BACKGROUND_COUNT_DISPERSION_H_

#include "regimes/count/tally.h"

namespace vsbt {

struct Dispersion {
  double value = 0;
  double log_occam = 0;  // With the prior probability of having any.
};

// From the differences between neighbours, which changes hardly touch.
double first_dispersion(const Counts& counts, const Links& links);

// None at even prior odds, or else the posterior mode. `parameters` were fitted to reach `links`.
Dispersion learn_dispersion(const Counts& counts, const Links& links, int parameters,
                            Monitor& monitor);

// The dispersion that multiplies the variance of a typical row by about 1 + excess.
double dispersion_of(const Counts& counts, double typical_reach, double excess);
double typical_reach(const Counts& counts);

// Of every `stride`-th row.
double log_mass_of(const Counts& counts, const Links& links, double dispersion, int stride = 1);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_DISPERSION_H_
