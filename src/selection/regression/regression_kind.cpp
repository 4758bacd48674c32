#include "selection/regression/regression_kind.h"

#include <utility>

#include "background/noise/skew.h"
#include "regimes/regression/variance_floor.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/season_search.h"

namespace vsbt {
namespace {

RegressionFit choose_warily(const std::shared_ptr<const Series>& series, Settings settings,
                            Monitor& monitor) {
  {
    RegressionFit first = choose_season(series, settings, monitor).front();
    if (first.trial.partition.size() > 1) settings.cut_cost = skew_inflation(first.trial.partition);
    if (settings.cut_cost == 1) return first;
  }
  return choose_season(series, settings, monitor).front();
}

}  // namespace

void offer_regressions(const Task& task, Shortlist& shortlist) {
  if (!task.settings.offers("continuous") || task.input.columns() > 1) return;
  const auto series = std::make_shared<Series>(task.input.standardised());
  series->variance_floor = variance_floor(*series);
  shortlist.offer(
      std::make_shared<RegressionCandidate>(choose_warily(series, task.settings, task.monitor)));
}

}  // namespace vsbt
