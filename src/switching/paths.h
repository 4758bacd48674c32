// From the weights of a chain's paths to what a fit lists, and to its posterior over the cuts.
#ifndef VSBT_SWITCHING_PATHS_H_
#define VSBT_SWITCHING_PATHS_H_

#include "posterior/chain.h"
#include "switching/markov_fit.h"

namespace vsbt {

// The fewest steps in a spell. Other spells show what a regime is like, so one is enough unless the
// user has set `min_length`. Only its default is shorter at the ends.
inline int shortest_spell(const Settings& settings) {
  return settings.end_length < settings.min_length ? 1 : settings.min_length;
}

// Viterbi's path, in rows, with a cut at each marked step. Empty if there is none.
Segments likeliest_path(const PathWeights& weights, const Steps& steps);

// What the log of the sum over the paths loses if it keeps to those without too short a spell.
double loss_to_shortest(const PathWeights& weights, int shortest);

// The posterior of the paths, in which the cuts of `listed` are marked. One with a smaller `share`
// of all models is summed more roughly.
Chains chains_of_paths(PathWeights weights, const Steps& steps, const MarkovFit& fit,
                       const Segments& listed, double share);

}  // namespace vsbt

#endif  // VSBT_SWITCHING_PATHS_H_
