// A wandering baseline, the other parts, and regimes that differ in the size of their noise.
#ifndef VSBT_SELECTION_WANDER_WANDER_FIT_H_
#define VSBT_SELECTION_WANDER_WANDER_FIT_H_

#include <optional>

#include "background/wander/wander.h"
#include "selection/regression/backfit.h"

namespace vsbt {

struct WanderFit {
  double score() const { return noise.score; }

  std::shared_ptr<const Series> series;  // With no part applied.
  Background background;
  Wander wander;
  Trial noise;  // Of the wander's innovations.
};

// The wander's `errors`, with the regressors as its filter leaves them, if regimes differ in what
// those do.
Series with_regressors(Series errors, const Wander& wander, const Background& background);

// From the parts and the cuts of `start`. Nothing if it is sure to score below `wanted`.
// Of a given number of changes, `jumps` are jumps; by default, as many as is best.
std::optional<WanderFit> fit_wander(const RegressionFit& start, WanderTerms terms, double wanted,
                                    const Settings& settings, Monitor& monitor,
                                    std::optional<int> jumps = {});

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_WANDER_FIT_H_
