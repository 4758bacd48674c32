// From the weights of a chain's paths to what a fit lists, and to its posterior over the cuts.
#ifndef VSBT_SWITCHING_PATHS_H_
#define VSBT_SWITCHING_PATHS_H_

#include "posterior/chain.h"
#include "switching/markov_fit.h"

namespace vsbt {

// Viterbi's path, in rows, with a cut at each marked step. Empty if there is none.
Segments likeliest_path(const PathWeights& weights);

// The posterior of the paths, in which the cuts of `listed` are marked. One with a smaller `share`
// of all models is summed more roughly.
Chains chains_of_paths(PathWeights weights, const MarkovFit& fit, const Segments& listed,
                       double share);

}  // namespace vsbt

#endif  // VSBT_SWITCHING_PATHS_H_
