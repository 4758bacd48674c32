#include "background/regression_view.h"

#include <utility>

namespace vsbt {

SharedObjective regression_objective(Design design, const Settings& settings, Monitor& monitor) {
  return std::make_shared<const Objective>(
      std::make_shared<const Regression>(std::move(design), settings, monitor), settings, monitor);
}

std::vector<GaussGamma> regressions_in(const Partition& partition) {
  const RegressionEvidence& regime = regression_of(partition.objective()).regime;
  std::vector<GaussGamma> regimes;
  regimes.reserve(partition.pools().size());
  for (const Pool& pool : partition.pools()) regimes.push_back(regime.posterior(pool.statistics));
  return regimes;
}

Residuals regression_residuals(const Partition& partition) {
  const Design& design = regression_of(partition.objective()).design;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  Residuals residuals{{}, Column::Zero(design.rows()), Column::Zero(design.rows())};
  for (const Segment& segment : partition.segments()) {
    const GaussGamma& regime = regimes[segment.regime];
    residuals.stretches.push_back(
        {segment.begin, segment.end,
         regime.mean.segment(design.terms().first_lag(), design.terms().order)});
    const int begin = std::max(segment.begin, design.first_scored());
    if (begin >= segment.end) continue;
    design.residuals(begin, regime.mean, residuals.value.segment(begin, segment.end - begin));
    for (int t = begin; t < segment.end; ++t)
      residuals.precision[t] = design.weight(t) * regime.noise_precision();
  }
  return residuals;
}

}  // namespace vsbt
