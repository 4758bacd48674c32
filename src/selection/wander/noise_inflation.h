// A test of variances trusts more than any other that the errors are Gaussian and independent.
// Where their squares vary more than that allows, a change of noise is made dearer in proportion,
// as in Box (1953).
#ifndef VSBT_SELECTION_WANDER_NOISE_INFLATION_H_
#define VSBT_SELECTION_WANDER_NOISE_INFLATION_H_

#include "background/part.h"

namespace vsbt {

// `errors` are the innovations of a wandering baseline, and `background` has their season.
double noise_inflation(const Series& errors, const Background& background);

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_NOISE_INFLATION_H_
