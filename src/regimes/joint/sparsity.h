// The prior on how many columns move. Each moves independently, at a rate that is unknown: from
// half a column in all, by factors of four, to nine in ten. Most changes touch few columns, so the
// k-th of these rates has the weight 1 / k.
#ifndef VSBT_REGIMES_JOINT_SPARSITY_H_
#define VSBT_REGIMES_JOINT_SPARSITY_H_

#include "base/numerics.h"

namespace vsbt {

struct Movers {
  double log_odds;     // Of the data, against no column moving.
  Column probability;  // That each moved.
};

// `log_odds` is each column's evidence for having moved.
Movers weigh_movers(const Column& log_odds, bool tells_which = true);
// The same from each column's log evidence if it moves and if it stays. `log_odds` is then the log
// evidence of all, which survives a column that cannot stay.
Movers weigh_movers(const Column& moves, const Column& stays, bool tells_which);

// The log odds that an estimate with this variance is of a Cauchy effect, rather than of none.
Column log_odds_of_effect(const Column& estimate, const Column& variance,
                          const Column& squared_width);

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_SPARSITY_H_
