#include "selection/wander/wander_kind.h"

#include <utility>

#include "background/noise/reweigh.h"
#include "selection/regression/regime_season.h"
#include "selection/regression/term_search.h"
#include "selection/wander/drift_screen.h"
#include "selection/wander/wander_candidate.h"

namespace vsbt {
namespace {

// The fewest rows in which a drift, its noise and a jump could be told apart.
constexpr int kFewestRows = 16;

// A change and its return. More regimes of noise than this are no accident of the fit.
constexpr int kFewNoises = 3;

// A squared coefficient times the rows, at which a lag is many standard errors from 0.
constexpr double kEvidentLag = 100;

// A lag and a smoothing that add up to more are one random walk between them.
constexpr double kLagAsWalk = 0.8;

bool has_own_slopes(const Series& series, const Settings& settings) {
  return series.regressors.cols() > 0 && settings.varies("regressors");
}

bool is_worth_trying(const Series& series, const Settings& settings) {
  // No level comes back, so each segment is a regime.
  if (count_of(settings.known) >= settings.max_regimes) return false;
  return series.usable_rows() >= kFewestRows &&
         (settings.varies("level") || settings.varies("noise") || has_own_slopes(series, settings));
}

// One level leaves less than the least noise that it is credited with, as a constant does beside
// its outliers. A drift has nothing to follow there, and would only be spared the level's cost.
bool leaves_nothing(const Trial& trial) {
  if (trial.partition.size() > 1 || !trial.terms().is_level()) return false;
  const Design& design = trial.design();
  const Statistics& sums = trial.partition.pools()[0].statistics;
  const double squares =
      sums[design.sums_size() - 1] / total_weight(sums) - square(design.level(sums));
  return design.coefficients() == 1 && 2 * squares < design.series().variance_floor;
}

// Outliers may have passed for pairs of jumps, or for short regimes of noise.
bool may_be_heavy_tailed(const WanderFit& fit) {
  const StudentShape shape = residual_shape(fit.noise.partition);
  return shape.gain + shape.log_prior > 0;
}

// What the fits so far say of the terms that are still to be tried.
struct Findings {
  bool needs_lag = false;
  bool heavy_tails = false;
  bool may_curve = true;
  bool may_have_ar_state = true;
};

void offer_wander(const RegressionFit& start, WanderTerms terms, Shortlist& shortlist,
                  Findings& found) {
  const Settings& settings = start.trial.objective->settings;
  Monitor& monitor = start.trial.objective->monitor;
  const double wanted = shortlist.best_score() - Shortlist::kWidestGap;
  if (!settings.wander && loses_on_stretches(start.trial, terms, wanted)) return;
  std::optional<WanderFit> fit = fit_wander(start, terms, wanted, settings, monitor);
  if (!fit || (terms.own_slopes && fit->noise.partition.size() == 1)) return;
  const double lag = fit->wander.persistence();
  found.needs_lag = square(lag) * start.series->usable_rows() > kEvidentLag &&
                    lag + fit->wander.walk().smoothing < kLagAsWalk;
  found.heavy_tails = found.heavy_tails || may_be_heavy_tailed(*fit);
  found.may_curve = terms.motion == Motion::kWalk && !found.needs_lag &&
                    lags_behind(fit->noise.design().series(), fit->wander.walk().memory());
  found.may_have_ar_state = start.series->known_noise == 0 || start.trial.is_thorough() ||
                            may_have_ar_state(fit->noise.design().series());
  const bool doubtful = !fit->background.parts.empty() && fit->noise.partition.size() > 1 &&
                        fit->noise.partition.size() <= kFewNoises;
  shortlist.offer(std::make_shared<WanderCandidate>(std::move(*fit), settings, monitor));
  if (!doubtful || settings.only_known || !start.trial.is_thorough()) return;
  // The parts lean on the calmest regime, and then bear it out. So they are fitted without too.
  Settings steady = settings;
  steady.shared.emplace_back("noise");
  fit = fit_wander(start, terms, wanted, steady, monitor);
  if (fit) shortlist.offer(std::make_shared<WanderCandidate>(std::move(*fit), settings, monitor));
}

}  // namespace

bool may_wander(const RegressionFit& start, const Series& plain) {
  const Settings& settings = start.trial.objective->settings;
  if (settings.wander) return *settings.wander;
  if (!is_worth_trying(plain, settings) || is_noiseless(start.trial) || leaves_nothing(start.trial))
    return false;
  return (start.trial.is_thorough() && plain.known_noise == 0) || may_drift(start.trial);
}

void offer_wanders(RegressionFit start, const std::shared_ptr<const Series>& plain,
                   Shortlist& shortlist) {
  const Settings& settings = start.trial.objective->settings;
  // Their own waves would be taken for the slopes of regressors.
  const bool own_slopes = has_own_slopes(*plain, settings) && start.series->season_columns == 0;
  start = with_shared_season(std::move(start), plain);
  std::vector<int> orders{settings.order.value_or(0)};
  if (!settings.order && start.trial.terms().order > 0) orders.insert(orders.begin(), 1);
  if (settings.curves == true) orders.clear();
  // Whoever says whether there is a trend has said what the slope does.
  const bool may_curve =
      settings.curves.value_or(!settings.trend && settings.order.value_or(0) == 0);
  const bool is_level = start.trial.terms().is_level() && !settings.wander;
  bool heavy = settings.student.value_or(start.trial.terms().student);
  // In so many rows, tails that a few jumps could explain would not have been chosen.
  const bool surely_heavy = heavy && !start.trial.is_thorough();
  for (const bool student : {false, true}) {
    if (settings.student.value_or(student) != student || (student ? !heavy : surely_heavy))
      continue;
    Findings found;
    // A curve that beats constant levels, which beat a walk, is too rare to seek in a long series.
    found.may_curve = orders.empty() || !is_level || start.trial.is_thorough();
    for (const int order : orders) {
      if (!found.needs_lag) offer_wander(start, {order, student, Motion::kWalk}, shortlist, found);
    }
    if (may_curve && (found.may_curve || shortlist.has_term("bends")))
      offer_wander(start, {0, student, Motion::kCurve}, shortlist, found);
    // Measurements have lags for this.
    if (plain->known_noise > 0 && !orders.empty() && found.may_have_ar_state)
      offer_wander(start, {0, student, Motion::kArState}, shortlist, found);
    if (own_slopes && !orders.empty())
      offer_wander(start, {orders.back(), student, Motion::kWalk, true}, shortlist, found);
    heavy = heavy || found.heavy_tails;
  }
}

}  // namespace vsbt
