// The prior on how many columns move. Each moves independently, at a rate that is unknown: from
// half a column in all, by factors of four, to nine in ten.
#ifndef VSBT_REGIMES_JOINT_SPARSITY_H_
#define VSBT_REGIMES_JOINT_SPARSITY_H_

#include "base/numerics.h"

namespace vsbt {

struct Movers {
  double log_odds;     // Of the data, against no column moving.
  Column probability;  // That each moved.
};

// `log_odds` is each column's evidence for having moved.
Movers weigh_movers(const Column& log_odds);

// The log odds that an estimate with this variance is of a Cauchy effect, rather than of none.
Column log_odds_of_effect(const Column& estimate, const Column& variance,
                          const Column& squared_width);

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_SPARSITY_H_
