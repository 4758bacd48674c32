#include "selection/plan.h"

#include <array>
#include <utility>

#include "background/season/phases.h"
#include "base/sizes.h"
#include "regimes/regression/variance_floor.h"
#include "selection/bends/bent_fit.h"
#include "selection/count/count_candidate.h"
#include "selection/count/count_kind.h"
#include "selection/count/count_screen.h"
#include "selection/count/outcome_candidate.h"
#include "selection/gradual/gradual_kind.h"
#include "selection/joint/joint_kind.h"
#include "selection/regression/error_lags.h"
#include "selection/regression/noise_search.h"
#include "selection/regression/regression_kind.h"
#include "selection/regression/shared_forms.h"
#include "selection/regression/starts.h"
#include "selection/regression/term_search.h"
#include "selection/scales.h"
#include "selection/switching/switching_kind.h"
#include "selection/switching/switching_screen.h"
#include "selection/wander/wander_kind.h"

namespace vsbt {
namespace {

// What the models are fitted to. The table gives each model a set of these.
constexpr unsigned kOnColumns = 1;
constexpr unsigned kOnCounts = 2;
constexpr unsigned kOnValues = 4;
// A scale that does no better for regimes than one before it would do no better for a drift or a
// mixture.
constexpr unsigned kOnWorseScale = 8;
constexpr unsigned kOnAnySeries = kOnCounts | kOnValues;

// What the scales so far leave to the next.
struct Progress {
  Shortlist shortlist;
  std::optional<RegressionFit>
      leader{};          // The best regression that can start one on another scale.
  bool is_easy = false;  // Whether the last scale was.
};

// What the models so far have found on one scale.
struct Stage {
  // With what the first fit learnt, such as the cost of a cut.
  const Settings& settings() const { return plain->trial.objective->settings; }
  // Keeps the best first.
  void add(std::optional<RegressionFit> fit) {
    if (!fit) return;
    const bool leads = fits.empty() || fit->score() > fits.front().score();
    fits.insert(leads ? fits.begin() : fits.end(), std::move(*fit));
  }

  unsigned kind;  // 0 once nothing more is to be fitted.
  const Task& task;
  Progress& progress;
  std::shared_ptr<const Series> series{};  // With no part applied, and no wave.
  std::vector<CountFit> rates{};           // The best first.
  std::vector<RegressionFit> fits{};       // The best first.
  std::optional<RegressionFit> plain{};    // The best with sharp changes and unshaped noise.
  bool has_noise_steps = false;
  bool has_tried_bends = false;
};

// The screens.

bool always(const Stage& /*stage*/) { return true; }

bool trials_may_lag(const Stage& stage) { return outcomes_may_depend(stage.task); }

// Scales that come close cut a series much alike.
bool may_follow_leader(const Stage& stage) {
  const Progress& progress = stage.progress;
  return progress.leader && (progress.is_easy || progress.leader->background.parts.empty());
}

bool errors_may_lag(const Stage& stage) { return may_have_error_lags(*stage.plain); }

bool may_be_steady(const Stage& stage) {
  const Settings& settings = stage.settings();
  return settings.wander != true && settings.bends != true && settings.switching != true;
}

bool may_hand_over(const Stage& stage) {
  return may_be_steady(stage) && stage.settings().mixture != true;
}

bool noise_may_step(const Stage& stage) {
  const Settings& settings = stage.settings();
  return !settings.varies("noise") && settings.bends != true && settings.mixture != true;
}

// A noisier stretch falls into the outer modes more often, which would bring its change back.
bool may_have_modes(const Stage& stage) {
  return stage.settings().bends != true && stage.settings().mixture != false &&
         !stage.has_noise_steps;
}

bool forms_may_be_shared(const Stage& stage) {
  return may_be_steady(stage) && may_share_forms(stage.fits.front());
}

// So many changes may follow a drift, and then no slope of their own would save them.
bool rates_may_follow_drift(const Stage& stage) {
  return are_many(stage.plain->trial.partition.size()) && stage.series->regressors.cols() == 0 &&
         !stage.plain->trial.is_thorough();
}

bool rates_may_slope(const Stage& stage) {
  return may_be_steady(stage) && !rates_may_follow_drift(stage);
}

bool rates_outlast_drift(const Stage& stage) {
  return may_be_steady(stage) && rates_may_follow_drift(stage) &&
         stage.progress.shortlist.admits(stage.rates.front().score());
}

bool lines_may_bend(const Stage& stage) {
  return !stage.has_tried_bends && stage.settings().switching != true &&
         may_bend(*stage.plain, stage.progress.shortlist);
}

bool baseline_may_wander(const Stage& stage) {
  return stage.settings().bends != true && may_wander(stage.fits.front(), *stage.series);
}

// A season that leaves two cuts in each cycle has saved none. It may be in a drift's way.
bool season_may_be_idle(const Stage& stage) {
  const RegressionFit& best = stage.fits.front();
  const std::vector<double> periods = best.background.periods();
  return !periods.empty() && !stage.settings().keep_periods && baseline_may_wander(stage) &&
         best.trial.partition.size() * *std::max_element(periods.begin(), periods.end()) >
             2 * span_of(*stage.series);
}

bool rates_may_switch(const Stage& stage) {
  return !lag_explains_outcomes(stage.progress.shortlist) &&
         may_switch(stage.rates.front().partition().objective().settings);
}

bool regimes_may_switch(const Stage& stage) { return may_switch(stage.settings()); }

// Spells that are much alike can pass for a season.
bool season_may_be_turns(const Stage& stage) {
  const Settings& settings = stage.settings();
  return may_switch(settings) && settings.mixture != true && !settings.keep_periods &&
         !stage.plain->background.periods().empty();
}

// The fits.

void fit_columns(Stage& stage) { offer_joint(stage.task, stage.progress.shortlist); }

void fit_lagged_trials(Stage& stage) {
  offer_dependent_outcomes(stage.task, stage.progress.shortlist);
  if (stage.task.settings.order == 1) stage.kind = 0;
}

void fit_rates(Stage& stage) {
  CountStart start = fit_counts(stage.task);
  stage.rates = std::move(start.rates);
  stage.series = start.linked.series;
  stage.fits = {start.linked};
  stage.plain = std::move(start.linked);
}

// Where a search is dear, it is spent only on a scale that leads by more than searching on would
// gain anywhere: one for each segment. Where it is cheap, it is spared only on a scale that is
// further behind than other terms and other models could make up.
void fit_from_leader(Stage& stage) {
  const Progress& progress = stage.progress;
  const RegressionFit& leader = *progress.leader;
  RegressionFit fit = carry_regression(leader, stage.series, stage.task);
  const double lead = fit.score() - leader.score();
  const double beyond = std::max(progress.shortlist.best_score() - leader.score(), 0.0);
  const double reach = progress.is_easy ? -2 * (search_margin(leader.trial) + beyond)
                                        : Shortlist::kWidestGap + leader.trial.partition.size();
  if (lead > reach) return;
  stage.kind = kOnWorseScale;
  stage.fits = {fit};
  stage.plain = std::move(fit);
}

void fit_regressions(Stage& stage) {
  stage.fits = choose_regressions(stage.series, stage.task);
  const RegressionFit& best = stage.plain.emplace(stage.fits.front());
  std::optional<RegressionFit>& leader = stage.progress.leader;
  if (can_be_carried(best) && (!leader || best.score() > leader->score())) leader = best;
}

void fit_error_lags(Stage& stage) {
  std::optional<RegressionFit> fit =
      with_error_lags(*stage.plain, stage.series, stage.task.monitor);
  if (fit && stage.settings().error_lags == true) stage.fits.clear();
  stage.add(std::move(fit));
  stage.plain = stage.fits.front();
}

void fit_known_handovers(Stage& stage) {
  if (impose_handovers(*stage.plain, stage.progress.shortlist)) stage.kind = 0;
}

void fit_noise_steps(Stage& stage) {
  std::optional<RegressionFit> fit =
      with_noise_steps(*stage.plain, stage.settings(), stage.task.monitor);
  stage.has_noise_steps = fit && fit->score() > stage.plain->score();
  stage.add(std::move(fit));
}

void fit_modes(Stage& stage) {
  if (stage.settings().mixture == true) stage.fits.clear();
  stage.add(with_modes(*stage.plain, stage.settings(), stage.task.monitor));
}

// Only now is it known which fits the settings let stand.
void offer_steady(Stage& stage) {
  Shortlist& shortlist = stage.progress.shortlist;
  for (const CountFit& fit : stage.rates) shortlist.offer(std::make_shared<CountCandidate>(fit));
  if (stage.kind == kOnCounts) return;
  for (const RegressionFit& fit : stage.fits) offer_with_rivals(fit, shortlist);
}

void fit_shared_forms(Stage& stage) {
  offer_shared_forms(stage.fits.front(), stage.progress.shortlist);
}

void fit_sloping_rates(Stage& stage) {
  Shortlist& shortlist = stage.progress.shortlist;
  offer_power_law(stage.rates, shortlist);
  stage.fits = {offer_own_slopes(*stage.plain, stage.rates.front().periods(), shortlist)};
}

void fit_bends(Stage& stage) {
  stage.has_tried_bends = true;
  offer_bends(*stage.plain, stage.series, stage.progress.shortlist);
}

void fit_wanders(Stage& stage) {
  offer_wanders(stage.fits.front(), stage.series, stage.progress.shortlist);
}

// Without any season.
void fit_bare_wanders(Stage& stage) {
  Terms terms = stage.plain->trial.terms();
  terms.student = stage.settings().student.value_or(true);
  const TrialRunner runner(stage.series, stage.settings(), stage.task.monitor);
  offer_wanders({stage.series, {}, runner.search(terms, default_cell(stage.series->size())), {}},
                stage.series, stage.progress.shortlist);
}

void fit_gradual(Stage& stage) { offer_handovers(*stage.plain, stage.progress.shortlist); }

void fit_switching_rates(Stage& stage) {
  for (const CountFit& fit : stage.rates) {
    if (&fit == &stage.rates.front() || fit.is_plain())
      offer_switching(fit, stage.progress.shortlist);
  }
  if (stage.series->regressors.cols() > 0 && stage.settings().varies("regressors"))
    offer_switching(*stage.plain, stage.progress.shortlist);
}

void fit_switching(Stage& stage) {
  Shortlist& shortlist = stage.progress.shortlist;
  if (stage.settings().mixture != true) offer_switching(*stage.plain, shortlist);
  // Modes, or steps in the noise.
  for (const RegressionFit& fit : stage.fits) {
    if (fit.background.parts.size() > stage.plain->background.parts.size())
      offer_switching(fit, shortlist);
  }
}

void fit_bare_switching(Stage& stage) {
  const Trial& plain = stage.plain->trial;
  const TrialRunner runner(stage.series, stage.settings(), stage.task.monitor);
  offer_switching({stage.series, {}, runner.at(plain.terms(), plain.partition.segments()), {}},
                  stage.progress.shortlist);
}

struct PlannedModel {
  unsigned on;
  bool (*screen)(const Stage&);
  void (*fit)(Stage&);
  Budget budget;
};

// clang-format off
constexpr std::array<PlannedModel, 21> kPlan{{
    {kOnColumns,                   always,              fit_columns,         kFromNothing},
    {kOnCounts,                    trials_may_lag,      fit_lagged_trials,   kFromNothing},
    {kOnCounts,                    always,              fit_rates,           kFromNothing},
    {kOnValues,                    may_follow_leader,   fit_from_leader,     kFromNothing},
    {kOnValues,                    always,              fit_regressions,     kFromNothing},
    {kOnValues,                    errors_may_lag,      fit_error_lags,      kFromAStart},
    {kOnAnySeries,                 may_hand_over,       fit_known_handovers, kFromAStart},
    {kOnValues,                    noise_may_step,      fit_noise_steps,     kFromAStart},
    {kOnValues,                    may_have_modes,      fit_modes,           kFromAStart},
    {kOnAnySeries | kOnWorseScale, may_be_steady,       offer_steady,        kFromAStart},
    {kOnValues,                    forms_may_be_shared, fit_shared_forms,    kFromAStart},
    {kOnCounts,                    rates_may_slope,     fit_sloping_rates,   kFromAStart},
    {kOnAnySeries,                 lines_may_bend,      fit_bends,           kFromAStart},
    {kOnAnySeries,                 baseline_may_wander, fit_wanders,         kFromAStart},
    {kOnValues,                    season_may_be_idle,  fit_bare_wanders,    kFromAStart},
    // These two have a second turn, since what a wandering baseline did may let them pass.
    {kOnAnySeries,                 lines_may_bend,      fit_bends,           kFromAStart},
    {kOnCounts,                    rates_outlast_drift, fit_sloping_rates,   kFromAStart},
    {kOnAnySeries | kOnWorseScale, may_hand_over,       fit_gradual,         kFromAStart},
    {kOnCounts,                    rates_may_switch,    fit_switching_rates, kFromAStart},
    {kOnValues,                    regimes_may_switch,  fit_switching,       kFromAStart},
    {kOnValues,                    season_may_be_turns, fit_bare_switching,  kFromAStart},
}};
// clang-format on

void walk_plan(Stage& stage) {
  const Task& task = stage.task;
  for (const PlannedModel& model : kPlan) {
    if ((model.on & stage.kind) == 0 || !model.screen(stage)) continue;
    const OwnBudget budget(model.budget, task.input.rows());
    model.fit(stage);
  }
}

}  // namespace

Shortlist follow_plan(const Task& task) {
  Progress progress{Shortlist(task.settings.keeps_values)};
  if (task.input.columns() > 1) {
    Stage stage{kOnColumns, task, progress};
    walk_plan(stage);
    return std::move(progress.shortlist);
  }
  // Counts cost less, and where they win, the regressions can stop early.
  const Task as_recorded{task.input.as_recorded(), task.settings, task.monitor};
  if (screen_counts(as_recorded).verdict != Countedness::kNot) {
    Stage stage{kOnCounts, as_recorded, progress};
    walk_plan(stage);
  }
  each_scale(task, [&](Series values) {
    values.variance_floor = variance_floor(values);
    Stage stage{kOnValues, task, progress, std::make_shared<const Series>(std::move(values))};
    walk_plan(stage);
    // A scale that is far behind cuts the series up, and so costs as much as twice the rows.
    progress.is_easy = affords_thorough(2 * task.input.rows(), stage.plain->trial.partition.size());
    return progress.is_easy;
  });
  return std::move(progress.shortlist);
}

}  // namespace vsbt
