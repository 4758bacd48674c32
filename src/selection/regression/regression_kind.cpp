#include "selection/regression/regression_kind.h"

#include <utility>

#include "background/noise/skew.h"
#include "regimes/regression/variance_floor.h"
#include "selection/count/count_screen.h"
#include "selection/gradual/gradual_kind.h"
#include "selection/regression/log_scale.h"
#include "selection/regression/noise_search.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/season_search.h"
#include "selection/regression/shared_forms.h"
#include "selection/wander/wander_kind.h"

namespace vsbt {
namespace {

// Results are easiest to read on the user's own scale, so the logarithms need what Kass and Raftery
// (1995) call strong evidence: odds of 20 to 1.
constexpr double kLogScaleCost = 3;

constexpr int kFewSegments = 8;

// A screen that shows less than this will not grow into that.
constexpr double kLeastLogScreen = 1;

// A gain for each row, even with a variance for each stretch, that no regimes could make up.
constexpr double kDecisiveLogScreen = 0.02;

// Under skewed noise, cuts are dearer: see skew.h.
std::vector<RegressionFit> choose_warily(const std::shared_ptr<const Series>& series,
                                         Settings settings, Monitor& monitor) {
  std::vector<RegressionFit> fits = choose_season(series, settings, monitor);
  RegressionFit& best = fits.front();
  const int segments = best.trial.partition.size();
  if (segments > 1 && !settings.only_known)
    settings.cut_cost = skew_inflation(best.trial.partition);
  if (settings.cut_cost == 1) return fits;
  // Many cuts that mostly stay leave the choice of terms as it was.
  if (segments > kFewSegments) {
    const SharedObjective dearer = reshared(best.trial.partition, settings);
    const Trial start(dearer, Partition(*dearer, best.trial.partition.segments()), 0);
    best.trial = runner_for(*best.series, best.background, settings, monitor).improve(start);
    if (2 * best.trial.partition.size() > segments) return {best};
  }
  fits.clear();
  return choose_season(series, settings, monitor);
}

void offer_with_rivals(RegressionFit fit, Shortlist& shortlist) {
  for (const auto& rival : std::exchange(fit.trial.rivals, {})) {
    RegressionFit other = fit;
    other.trial = *rival;
    shortlist.offer(std::make_shared<RegressionCandidate>(std::move(other)));
  }
  shortlist.offer(std::make_shared<RegressionCandidate>(std::move(fit)));
}

void offer_on_scale(Series values, const Task& task, Shortlist& shortlist) {
  const auto series = std::make_shared<Series>(std::move(values));
  series->variance_floor = variance_floor(*series);
  std::vector<RegressionFit> fits = choose_warily(series, task.settings, task.monitor);
  const auto add = [&fits](std::optional<RegressionFit> fit) {
    if (fit)
      fits.insert(fits.empty() || fit->score() > fits.front().score() ? fits.begin() : fits.end(),
                  std::move(*fit));
  };
  std::optional<RegressionFit> mixture = with_modes(fits.front(), task.settings, task.monitor);
  if (task.settings.mixture == true) fits.clear();
  if (task.settings.wander != true && !fits.empty()) {
    if (impose_handovers(fits.front(), shortlist)) return;
    offer_handovers(fits.front(), shortlist);
  }
  add(std::move(mixture));
  add(with_noise_steps(fits.front(), fits.front().trial.objective->settings, task.monitor));
  if (task.settings.wander != true) {
    for (const RegressionFit& fit : fits) offer_with_rivals(fit, shortlist);
    offer_shared_forms(fits.front(), shortlist);
  }
  offer_wanders(fits.front(), series, shortlist);
}

}  // namespace

void offer_regressions(const Task& task, Shortlist& shortlist) {
  const Settings& settings = task.settings;
  if (task.input.columns() > 1 || counts_are_plain(task)) return;
  bool on_values = settings.offers("continuous");
  bool on_logs = settings.offers("log");
  if (on_values && on_logs) {
    const LogScreen screen = screen_log_scale(task.input);
    on_logs = std::max(screen.overall, screen.local) > kLeastLogScreen;
    on_values = settings.keeps_values || task.input.rows() <= kShortSeries ||
                screen.local < kDecisiveLogScreen * task.input.rows();
  }
  if (on_values) offer_on_scale(task.input.standardised(), task, shortlist);
  if (!on_logs) return;
  Series logs = log_series(task.input);
  if (settings.offers("continuous")) logs.log_constant -= kLogScaleCost;
  offer_on_scale(std::move(logs), task, shortlist);
}

}  // namespace vsbt
