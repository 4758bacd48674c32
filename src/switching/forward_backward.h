// The sum over all paths of a Markov chain, and what it says of each step (Baum and others, 1970).
#ifndef VSBT_SWITCHING_FORWARD_BACKWARD_H_
#define VSBT_SWITCHING_FORWARD_BACKWARD_H_

#include "switching/steps.h"

namespace vsbt {

// As in R/input-settings-switching.R.
constexpr int kMostChainRegimes = 12;

// The weight of a path is the product of its densities and its transitions. Each regime is as
// likely to come first.
struct PathWeights {
  // Takes the highest of each step out of its densities.
  PathWeights(Matrix densities, Matrix chances, const std::vector<MarkedStep>& marks);

  int steps() const { return static_cast<int>(log_densities.rows()); }
  int regimes() const { return static_cast<int>(transitions.cols()); }
  // The transitions into a marked step, less its gain. A known change has even odds.
  Matrix transitions_at(const MarkedStep& mark) const;
  // Rules out any other regime in these steps.
  void pin(const Segment& steps);

  Matrix log_densities;
  Matrix transitions;  // From the regime of each row to that of each column.
  const std::vector<MarkedStep>& marked;
  double log_factor;  // What all paths share.
};

struct Smoothed {
  Matrix membership;  // The probability of each regime at each step.
  Matrix moves;       // The expected number of each transition.
  double log_total;   // Of the weights of all paths.
};

Smoothed smooth_paths(PathWeights weights);

}  // namespace vsbt

#endif  // VSBT_SWITCHING_FORWARD_BACKWARD_H_
