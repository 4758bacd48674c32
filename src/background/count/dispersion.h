// How much more counts vary than chance alone would make them.
#ifndef VSBT_BACKGROUND_COUNT_DISPERSION_H_
#define VSBT_BACKGROUND_COUNT_DISPERSION_H_

#include "base/monitor.h"
#include "regimes/count/counts.h"

namespace vsbt {

struct Dispersion {
  double value = 0;
  double log_occam = 0;  // With the prior probability of having any.
};

// From the differences between neighbours, which changes hardly touch.
double first_dispersion(const Counts& counts, const Column& link);

// None at even prior odds, or else the posterior mode. `parameters` were fitted to reach `link`.
// The search starts from the `last` dispersion, if there was any.
Dispersion learn_dispersion(const Counts& counts, const Column& link, int parameters, double last,
                            Monitor& monitor);

// That which gives a typical row `factor` times the variance that `last` does.
double scaled_dispersion(const Counts& counts, double last, double factor);
// The same from an estimate of the factor, which may show none.
Dispersion rescale_dispersion(const Counts& counts, double last, double factor);
// The factor by which it multiplies the variance of a typical row.
double typical_inflation(const Counts& counts, double dispersion);

// Of every `stride`-th row.
double log_mass_of(const Counts& counts, const Column& link, double dispersion, int stride = 1);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_DISPERSION_H_
