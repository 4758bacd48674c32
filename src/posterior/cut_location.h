// The posterior of one cut's position, given the cuts beside it.
#ifndef VSBT_POSTERIOR_CUT_LOCATION_H_
#define VSBT_POSTERIOR_CUT_LOCATION_H_

#include "base/profile.h"
#include "search/partition.h"

namespace vsbt {

// The gain in score as the cut after segment `index` moves. Under Student noise, a row that changes
// sides takes the weight that suits its new regime. `regimes` are the partition's posteriors.
Profile locate_cut(const Partition& partition, const Regimes& regimes, int index, Detail detail);

struct Location {
  Profile profile;
  // The positions that are likely, and more so than the partition's own score makes them.
  int first;
  int end;
};

// The same for its posterior, in which the gains count less by the factor `misfit`.
Location locate_robustly(const Partition& partition, const Regimes& regimes, int index,
                         double misfit);

// What summing over the positions of one cut, or of all, adds to the partition's score.
double log_width_of(const Partition& partition, const Regimes& regimes, int index);
double sum_over_positions(const Partition& partition);

// The segments with each cut at its most probable position.
Segments relocate_cuts(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_CUT_LOCATION_H_
