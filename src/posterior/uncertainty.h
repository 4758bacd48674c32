// How sure each change is, and where else there may be one. Every number is a sum over the
// segmentations that differ from the reported one in one place, with the parameters integrated out.
#ifndef VSBT_POSTERIOR_UNCERTAINTY_H_
#define VSBT_POSTERIOR_UNCERTAINTY_H_

#include "base/gains.h"
#include "search/partition.h"

namespace vsbt {

struct ChangePosterior {
  double existence;
  int first;         // The position of the first entry of `mass`.
  Column mass;       // Of each position, given that the change exists.
  double width = 0;  // The rows from 10% to 90% of a handover.
};

struct Uncertainty {
  std::vector<ChangePosterior> changes;
  Column probability;  // Entry t is that of a change after row t.
  double no_change;
};

Uncertainty assess(const Partition& partition);

ChangePosterior posterior_from(const Gains& places, double existence);

// Moves what lies among the rows of one time to before them.
void move_out_of_ties(Uncertainty& uncertainty, const Ties& ties);

// What the last segment's regime may be: its own, another that it would then join, or a new one.
struct PossibleRegime {
  double probability;
  std::unique_ptr<const Regime> posterior;
};

std::vector<PossibleRegime> last_regimes(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_UNCERTAINTY_H_
