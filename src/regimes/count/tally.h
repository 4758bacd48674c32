// Turns counts into the hits and misses that their family adds up.
#ifndef VSBT_REGIMES_COUNT_TALLY_H_
#define VSBT_REGIMES_COUNT_TALLY_H_

#include "regimes/count/count_family.h"
#include "regimes/count/counts.h"

namespace vsbt {

// A row's link is its regime's level plus its offset.
struct Links {
  double at(int t) const { return level[t] + offset[t]; }

  Column level;
  Column offset;
};

// The tallies have the rows' own likelihood for Poisson counts, for binomial rows with no offset,
// and for overdispersed counts of equal exposure. Otherwise they have its slope and its curvature
// at `links`.
std::shared_ptr<const CountFamily> tally(const Counts& counts, const Links& links,
                                         double dispersion, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_REGIMES_COUNT_TALLY_H_
