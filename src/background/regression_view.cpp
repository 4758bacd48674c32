#include "background/regression_view.h"

#include <utility>

namespace vsbt {

SharedObjective regression_objective(Design design, const Settings& settings, Monitor& monitor) {
  auto rows = std::make_shared<const Tabulated>(std::move(design), monitor);
  return std::make_shared<const Objective>(
      std::make_shared<const Regression>(std::move(rows), settings, std::vector<Statistics>(),
                                         monitor),
      settings, monitor);
}

SharedObjective reshared(const Partition& partition, const Settings& settings) {
  const Objective& objective = partition.objective();
  std::vector<Statistics> regimes;
  for (const Pool& pool : partition.pools()) regimes.push_back(pool.statistics);
  return std::make_shared<const Objective>(
      std::make_shared<const Regression>(regression_of(objective).tabulated, settings, regimes,
                                         objective.monitor),
      settings, objective.monitor);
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
