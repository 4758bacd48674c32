#include "selection/count/count_kind.h"

#include <functional>
#include <utility>

#include "background/season/period_search.h"
#include "selection/count/count_candidate.h"
#include "selection/count/count_screen.h"
#include "selection/count/outcome_candidate.h"
#include "selection/regression/regime_season.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// A period that does not show in so many rows is faint, or slow enough for a wandering rate.
constexpr int kScreenedRows = 1 << 15;
// Over fewer cycles than this, a step can pass for part of a season.
constexpr int kManyCycles = 8;

// On the scale of square roots, where all rows are about equally noisy.
Periods periods_for(const Task& task, const Counts& counts) {
  if (!task.settings.find_periods) return {task.settings.periods, {}};
  const Series roots = task.input.series((counts.value / counts.size).sqrt());
  if (roots.size() > 2 * kScreenedRows) {
    const int first = (roots.size() - kScreenedRows) / 2;
    const Series middle = roots.slice(first, first + kScreenedRows);
    const auto shows_more = [&] {
      return periods_to_try(middle, task.settings, task.monitor).all().size() >
             task.settings.periods.size();
    };
    if (2 * middle.usable_rows() > kScreenedRows && !shows_more())
      return {task.settings.periods, {}};
  }
  return periods_to_try(roots, task.settings, task.monitor);
}

// The best first. If the trials `may_lag`, their alternation is left to that model, which has the
// same wave, and sees it stop or slip by a row.
std::vector<CountFit> conjugate_fits(const Task& task, const std::shared_ptr<const Series>& series,
                                     bool binomial, bool may_lag) {
  const Settings& settings = task.settings;
  const auto counts = std::make_shared<const Counts>(task.input, binomial);
  std::vector<CountFit> fits;
  const auto add = [&](const Periods& periods) {
    CountFit level(task, series, counts, periods);
    if (may_lag && level.alternates()) level = CountFit(task, series, counts, {});
    task.monitor.advance();
    if (!settings.trend.value_or(false)) fits.push_back(level);
    if (settings.trend ? *settings.trend : level.may_have_trend())
      fits.push_back(level.with_trend());
  };
  const Periods periods = periods_for(task, *counts);
  add(periods);
  const std::vector<double> kept = fits.front().periods();
  if (!kept.empty() && !settings.keep_periods) {
    if (!periods.found.empty() && !periods.given.empty()) add({periods.given, {}});
    if (periods.given.empty() || counts->rows() < kManyCycles * kept.front()) add({});
  }
  std::stable_sort(fits.begin(), fits.end(),
                   [](const CountFit& a, const CountFit& b) { return a.score() > b.score(); });
  return fits;
}

}  // namespace

void offer_power_law(const std::vector<CountFit>& fits, Shortlist& shortlist) {
  const auto straight = std::find_if(fits.begin(), fits.end(), std::mem_fn(&CountFit::has_trend));
  if (straight == fits.end() || straight->score() < fits.front().score() - Shortlist::kWidestGap)
    return;
  if (auto bent = straight->with_bend())
    shortlist.offer(std::make_shared<CountCandidate>(std::move(*bent)));
}

RegressionFit offer_own_slopes(const RegressionFit& start, const std::vector<double>& periods,
                               Shortlist& shortlist) {
  RegressionFit best = start;
  const Settings& settings = start.trial.objective->settings;
  Monitor& monitor = start.trial.objective->monitor;
  const bool has_regressors = start.series->regressors.cols() > 0 && settings.varies("regressors");
  const bool may_slope =
      settings.varies("slope") &&
      (start.trial.terms().trend || start.trial.partition.size() > 1 || !settings.varies("level"));
  for (const bool trend : {false, true}) {
    if (settings.trend.value_or(trend) != trend) continue;
    if (trend ? !may_slope && !(has_regressors && start.trial.terms().trend) : !has_regressors)
      continue;
    RegressionFit fit = start;
    fit.trial = runner_for(*fit.series, fit.background, settings, monitor)
                    .search({0, trend, false}, 2 * default_cell(fit.series->size()));
    if (fit.trial.partition.size() == 1) continue;
    backfit(fit, settings, monitor);
    if (fit.trial.partition.size() == 1) continue;
    if (has_regressors && fit.score() > shortlist.best_score()) best = fit;
    shortlist.offer(std::make_shared<RegressionCandidate>(fit));
  }
  for (const double period : periods) {
    if (auto fit = with_regime_season(start, *start.series, period, settings, monitor))
      shortlist.offer(std::make_shared<RegressionCandidate>(std::move(*fit)));
  }
  return best;
}

CountStart fit_counts(const Task& task) {
  const CountScreen screen = screen_counts(task);
  // The law of the counts is all their noise.
  Settings settings = task.settings;
  settings.order = 0;
  settings.student = settings.mixture = false;
  settings.shared.emplace_back("noise");
  const auto series = std::make_shared<Series>(series_for_link(task.input));
  series->log_constant = screen.log_prior;

  std::vector<CountFit> rates = conjugate_fits({task.input, settings, task.monitor}, series,
                                               screen.binomial, outcomes_may_depend(task));
  RegressionFit linked = rates.front().linked_rival(settings);
  return {std::move(rates), std::move(linked)};
}

}  // namespace vsbt
