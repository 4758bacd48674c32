// What the posterior allows for a model that is wrong. When every model is, the best one wins by a
// margin that means little. So log odds are divided by the misfit: how many times larger a test of
// the fit is than its degrees of freedom. That is the overdispersion of quasi-likelihood, which
// Burnham and Anderson (2002) use in the same way.
#ifndef VSBT_POSTERIOR_MISFIT_H_
#define VSBT_POSTERIOR_MISFIT_H_

#include "posterior/chain.h"
#include "search/partition.h"

namespace vsbt {

struct Misfit {
  // For a change that was not sought among all, such as one at a given date.
  Misfit unsought() const { return {shown, shown}; }

  // Beyond chance, so 1 where the model holds. It tempers the weights of the models, and where
  // a change lies.
  double shown = 1;
  // With as much as the test could miss. It tempers whether there is a change.
  double feared = 1;
};

Misfit misfit_of(const Partition& partition);

// What the listed cuts gain may be a flaw's. So their price is uncertain, by so much that one with
// log odds d keeps about d / misfit. Changes that stand or fall together still do.
void allow_for_misfit(Chain& chain, const Misfit& misfit);

// The most that this adds to the price.
double highest_price(const Misfit& misfit);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_MISFIT_H_
