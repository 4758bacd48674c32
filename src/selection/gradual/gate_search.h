// The centre and the width of a handover, and its evidence with both integrated out.
#ifndef VSBT_SELECTION_GRADUAL_GATE_SEARCH_H_
#define VSBT_SELECTION_GRADUAL_GATE_SEARCH_H_

#include "selection/gradual/handover.h"

namespace vsbt {

struct FittedGate {
  Handover handover;
  // Over the partition's cuts where they stand: summed over the centre, and averaged over a width
  // whose logarithm is uniform. It is kImpossible if the rows would rather have a sharp cut.
  double gain;
};

// Climbs from `start`, whose shape it keeps.
FittedGate fit_gate(const Passage& passage, Handover start, int rows);

// The log prior odds that one more of `cuts` changes is a handover of a given shape, where
// `gradual` are already.
double log_odds_of_handover(int gradual, int cuts);

}  // namespace vsbt

#endif  // VSBT_SELECTION_GRADUAL_GATE_SEARCH_H_
