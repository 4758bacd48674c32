// The posterior of one cut's position, given the cuts beside it.
#ifndef VSBT_CUT_LOCATION_H_
#define VSBT_CUT_LOCATION_H_

#include "partition.h"
#include "profile.h"

namespace vsbt {

// The gain in score as the cut after segment `index` moves. Under Student noise, a row that changes
// sides takes the weight that suits its new regime. `regimes` are the partition's posteriors.
Profile locate_cut(const Partition& partition, const std::vector<GaussGamma>& regimes, int index,
                   Detail detail);

// The segments with each cut at its most probable position.
Segments relocate_cuts(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_CUT_LOCATION_H_
