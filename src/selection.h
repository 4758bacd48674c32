// Chooses the order, the trend and the kind of noise by evidence.
#ifndef VSBT_SELECTION_H_
#define VSBT_SELECTION_H_

#include "fitter.h"

namespace vsbt {

Candidate choose_terms(const Fitter& fitter);

// The finest length that the first guess resolves. Shorter segments are found later, as pulses.
int default_cell(int rows);

}  // namespace vsbt

#endif  // VSBT_SELECTION_H_
