// Where a chain starts from. If a regime is really two that take turns, the scores of its rows stay
// on one side for a while. That is the test for switching of Carrasco, Hu and Ploberger (2014), and
// the side that they are on is a first path.
#ifndef VSBT_SWITCHING_SPLITS_H_
#define VSBT_SWITCHING_SPLITS_H_

#include "switching/markov_fit.h"

namespace vsbt {

// What regimes may differ in, beside their level and noise. Each has a row for each of the series.
struct Covariates {
  Matrix terms{};   // In the effect of each of these.
  Matrix values{};  // In the mean of each of these.
};

// Whether the scores persist within the segments. A long series is judged by its middle.
bool scores_persist(const Partition& partition, const Covariates& covariates, bool surely);

// The fit with each regime in turn split in two, the likeliest first. Those whose scores do not
// persist are left out, unless one is `needed`.
std::vector<MarkovFit> splits_of(const MarkovFit& fit, const ChainSteps& steps,
                                 const Covariates& covariates, bool needed);

// So many regimes with as many steps each, from the lowest running level to the highest. No split
// leads there from a regime that holds half of a level.
MarkovFit by_level(const ChainSteps& steps, int regimes);

// Pins each regime to the few steps that suit it best, so that none is left idle.
MarkovFit with_pins(MarkovFit fit, const ChainSteps& steps);

}  // namespace vsbt

#endif  // VSBT_SWITCHING_SPLITS_H_
