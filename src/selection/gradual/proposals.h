// The screen: which cuts, and runs of close cuts, may really be one handover.
#ifndef VSBT_SELECTION_GRADUAL_PROPOSALS_H_
#define VSBT_SELECTION_GRADUAL_PROPOSALS_H_

#include "selection/gradual/handover.h"

namespace vsbt {

struct Proposal {
  int first;  // The segments before and after it.
  int last;
  Handover handover;
  double promise;  // About what the score would gain.
};

// How far a promise may be out, as it keeps the regimes that the sharp cuts gave.
constexpr double kPromiseError = 4;

// The most promising first. No two have a cut in common.
std::vector<Proposal> propose_handovers(const Partition& partition);

// Those that a refit was told of, in `Settings::known_widths`.
std::vector<Proposal> known_handovers(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_SELECTION_GRADUAL_PROPOSALS_H_
