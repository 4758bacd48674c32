// The sum over all paths of a Markov chain, and what it says of each step (Baum and others, 1970).
#ifndef VSBT_SWITCHING_FORWARD_BACKWARD_H_
#define VSBT_SWITCHING_FORWARD_BACKWARD_H_

#include "switching/path_weights.h"

namespace vsbt {

struct Smoothed {
  Matrix membership;  // The probability of each regime at each step.
  Matrix moves;       // The expected number of each transition, not counting the dwell.
  Vector is_free;     // The part of the last membership that has outlasted the dwell.
  double log_total;   // Of the weights of all paths.
  Matrix stayed{};    // If spells start afresh, the part of the membership that is not their first.
};

Smoothed smooth_paths(PathWeights weights);

}  // namespace vsbt

#endif  // VSBT_SWITCHING_FORWARD_BACKWARD_H_
