// A regression in which some changes are handovers. Given the gates, the values less an offset have
// only sharp changes, so all that is known about those serves here too. The two are fitted in turn.
#ifndef VSBT_SELECTION_GRADUAL_GRADUAL_FIT_H_
#define VSBT_SELECTION_GRADUAL_GRADUAL_FIT_H_

#include <optional>

#include "selection/gradual/proposals.h"
#include "selection/regression/backfit.h"

namespace vsbt {

struct GradualFit {
  RegressionFit sharp;  // Its trial is of the values less `offset`.
  Column offset;
  std::vector<Handover> handovers;  // In order.
  // The likelihood of the values at the regimes' posterior means, with the gates integrated out,
  // and what `sharp` pays for everything else.
  double score;
};

// The cut of `partition` that is nearest to the handover's centre, as the segment before it.
int segment_before(const Partition& partition, const Handover& handover);

// With these proposals about the segments of `start`. Nothing if none of them lasts.
std::optional<GradualFit> fit_handovers(const RegressionFit& start,
                                        std::vector<Proposal> proposals);

// The same handovers under other terms.
std::optional<GradualFit> with_terms(const GradualFit& fit, Terms terms);

}  // namespace vsbt

#endif  // VSBT_SELECTION_GRADUAL_GRADUAL_FIT_H_
