// What the posterior allows for a model that is wrong.
#ifndef VSBT_POSTERIOR_MISFIT_H_
#define VSBT_POSTERIOR_MISFIT_H_

#include "posterior/chain.h"
#include "search/partition.h"

namespace vsbt {

double misfit_of(const Partition& partition);

double highest_price(double misfit);

void allow_for_misfit(Chain& chain, double misfit);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_MISFIT_H_
