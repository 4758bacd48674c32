// The posterior over the segmentations of one model, with every parameter integrated out.
#ifndef VSBT_POSTERIOR_SEGMENTATIONS_H_
#define VSBT_POSTERIOR_SEGMENTATIONS_H_

#include "posterior/scope.h"
#include "search/partition.h"

namespace vsbt {

// The cuts that are `held`, in order, stay where they are and are left to the caller.
Chains sum_segmentations(const Partition& partition, const Scope& scope,
                         const std::vector<int>& held = {});

// The log odds of the cut after segment `index`, against one regime on both its sides.
double log_odds_of_cut(const Partition& partition, int index);

// What the last segment's regime may be: its own, another that it would then join, or a new one.
struct PossibleRegime {
  double probability;
  std::unique_ptr<const Regime> posterior;
};

std::vector<PossibleRegime> last_regimes(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_SEGMENTATIONS_H_
