#include "selection/regression/regression_kind.h"

#include <functional>
#include <utility>

#include "background/noise/skew.h"
#include "regimes/regression/variance_floor.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/season_search.h"

namespace vsbt {
namespace {

constexpr int kFewSegments = 8;

using Chooser = std::function<std::vector<RegressionFit>(const Settings&)>;

// Under skewed noise, cuts are dearer: see skew.h.
std::vector<RegressionFit> choose_warily(const std::shared_ptr<const Series>& series,
                                         Settings settings, const Chooser& choose,
                                         Monitor& monitor) {
  // Student noise would take the usual value for all there is, and each spell for a change.
  if (!settings.student && is_intermittent(*series)) {
    settings.student = false;
    Settings uncut = settings;
    uncut.only_known = true;
    settings.cut_cost =
        tail_inflation(choose_season(series, uncut, monitor).front().trial.partition);
    return choose(settings);
  }
  std::vector<RegressionFit> fits = choose(settings);
  RegressionFit& best = fits.front();
  const int segments = best.trial.partition.size();
  if (segments > 1 && !settings.only_known)
    settings.cut_cost = skew_inflation(best.trial.partition);
  if (settings.cut_cost == 1) return fits;
  // Cuts that mostly stay leave the choice of terms as it was, if they or the rows are many.
  if (segments > kFewSegments || !best.trial.is_thorough()) {
    const SharedObjective dearer = reshared(best.trial.partition, settings);
    const Trial start(dearer, Partition(*dearer, best.trial.partition.segments()), 0);
    best.trial = runner_for(*best.series, best.background, settings, monitor).improve(start);
    if (2 * best.trial.partition.size() > segments) return {best};
  }
  fits.clear();
  return choose(settings);
}

}  // namespace

std::vector<RegressionFit> choose_regressions(const std::shared_ptr<const Series>& series,
                                              const Task& task) {
  const auto afresh = [&](const Settings& settings) {
    return choose_season(series, settings, task.monitor);
  };
  return choose_warily(series, task.settings, afresh, task.monitor);
}

// Stuck runs and the regimes' own waves are not carried. And where another kind of model was
// asked for, a plain regression may be no answer at all.
bool can_be_carried(const RegressionFit& fit) {
  const Settings& settings = fit.trial.objective->settings;
  return fit.background.stuck.empty() && fit.regime_periods.empty() && !settings.keeps_values &&
         !settings.only_known && settings.wander != true && settings.bends != true &&
         settings.mixture != true && settings.error_lags != true;
}

RegressionFit carry_regression(const RegressionFit& other,
                               const std::shared_ptr<const Series>& series, const Task& task) {
  const auto from_other = [&](const Settings& settings) -> std::vector<RegressionFit> {
    return {follow_season(other, series, settings, task.monitor)};
  };
  return choose_warily(series, task.settings, from_other, task.monitor).front();
}

void offer_with_rivals(RegressionFit fit, Shortlist& shortlist) {
  for (const auto& rival : std::exchange(fit.trial.rivals, {})) {
    RegressionFit other = fit;
    other.trial = *rival;
    shortlist.offer(std::make_shared<RegressionCandidate>(std::move(other)));
  }
  shortlist.offer(std::make_shared<RegressionCandidate>(std::move(fit)));
}

}  // namespace vsbt
