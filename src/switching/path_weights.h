// What a path of a Markov chain weighs: the product of its densities and its transitions. Each
// regime is as likely to come first.
#ifndef VSBT_SWITCHING_PATH_WEIGHTS_H_
#define VSBT_SWITCHING_PATH_WEIGHTS_H_

#include "switching/steps.h"

namespace vsbt {

// As in R/input-settings-switching.R.
constexpr int kMostChainRegimes = 12;

// The fewest steps in a spell. Other spells show what a regime is like, so one is enough unless the
// user has set `min_length`. Only its default is shorter at the ends.
inline int shortest_spell(const Settings& settings) {
  return settings.end_length < settings.min_length ? 1 : settings.min_length;
}

struct PathWeights {
  // Takes the highest of each step out of its densities. The `fresh` ones may be empty.
  PathWeights(const ChainSteps& own, Matrix densities, Matrix fresh, Matrix chances,
              int least_dwell);

  int size() const { return steps.size(); }
  int regimes() const { return static_cast<int>(transitions.cols()); }
  // The transitions into a marked step, less its gain. A known change has even odds.
  Matrix transitions_at(const MarkedStep& mark) const;
  // Rules out any other regime in these steps.
  void pin(const Segment& pinned);

  const ChainSteps& steps;
  Matrix log_densities;
  // What they gain in the first step of a spell, if that starts afresh. Otherwise empty.
  Matrix fresh_gains;
  Matrix transitions;  // From the regime of each row to that of each column.
  // A spell lasts so many steps before its transitions apply. One at an end may have been cut
  // short.
  int dwell;
  double log_factor;  // What all paths share.
};

}  // namespace vsbt

#endif  // VSBT_SWITCHING_PATH_WEIGHTS_H_
