// The sum over all ways of cutting a few neighbouring segments at some sites, and of giving the
// pieces regimes, with the rest of the partition held. It is the forward and backward recursion of
// Fearnhead (2006). Regimes that come back tie a segment to earlier ones, so the paths that reach a
// site with the same labels go on with the pooled rows of one of them.
#ifndef VSBT_POSTERIOR_LATTICE_H_
#define VSBT_POSTERIOR_LATTICE_H_

#include "posterior/sites.h"

namespace vsbt {

// `cells` is that of the `SiteFinder`.
Chain sum_over_paths(const Partition& partition, const Reach& reach, std::vector<ScoredSite> sites,
                     const Scope& scope, int cells);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_LATTICE_H_
