#include "selection/bends/bent_fit.h"

#include "background/bends/bends.h"
#include "base/priors.h"
#include "selection/bends/bent_candidate.h"
#include "selection/regression/regime_season.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// Lines with more knots are a curve, or a drift.
constexpr int kMostKnots = 12;
// Each costs passes over the rows for all the others, so a long series is tried with a few.
constexpr int kFewKnots = 4;
// Knots may come in pairs, as at the two ends of a ramp, so one that does not pay is given a
// second.
constexpr int kKnotsAhead = 2;
constexpr int kMostBentRounds = 6;

const Bends& bends_of(const RegressionFit& fit) { return *fit.background.find<Bends>(); }

// The knots are all the changes that there are. They bring the slopes, so the trend is not charged.
Settings as_one_line(Settings settings) {
  settings.trend = settings.only_known = true;
  settings.known.clear();
  settings.invited.clear();
  settings.known_regimes.clear();
  settings.n_changes.reset();
  return settings;
}

void fit_line(RegressionFit& fit, Terms terms) {
  const Objective& objective = *fit.trial.objective;
  const Settings settings = as_one_line(objective.settings);
  fit.trial = runner_for(*fit.series, fit.background, settings, objective.monitor)
                  .at(terms, segments_between({}, objective.rows()));
}

void settle_line(RegressionFit& fit) {
  const Terms terms = fit.trial.terms();
  const bool is_linear = terms.order == 0 && !terms.student && fit.background.parts.size() == 1;
  double before = -kInfinity;
  for (int round = 0; round < (is_linear ? 1 : kMostBentRounds); ++round) {
    fit.background.refit(*fit.series, regression_residuals(fit.trial.partition),
                         fit.trial.objective->monitor);
    fit_line(fit, terms);
    const double rise = fit.score() - std::exchange(before, fit.score());
    if (std::abs(rise) < least_round_rise(fit.series->size())) break;
  }
}

bool stays_near_its_line(const Trial& trial) {
  const Terms& terms = trial.terms();
  return regressions_in(trial.partition)[0].mean.segment(terms.first_lag(), terms.order).sum() <
         kLinePersistence;
}

// With the lags and the tails that suit the errors about its lines.
RegressionFit with_best_terms(const RegressionFit& fit) {
  const Objective& objective = *fit.trial.objective;
  RegressionFit other = fit;
  other.trial =
      choose_terms(runner_for(*fit.series, fit.background, objective.settings, objective.monitor));
  if (other.trial.terms() == fit.trial.terms() || !stays_near_its_line(other.trial)) return fit;
  settle_line(other);
  return other.score() > fit.score() && stays_near_its_line(other.trial) ? other : fit;
}

// A first guess of the score that lags would bring, which costs one fit.
double score_with_a_lag(RegressionFit fit) {
  const double own = fit.score();
  Terms terms = fit.trial.terms();
  if (fit.trial.objective->settings.order) return own;
  terms.order = 1;
  fit_line(fit, terms);
  return std::max(own, fit.score());
}

}  // namespace

bool may_bend(const RegressionFit& start, const Shortlist& shortlist) {
  const Objective& objective = *start.trial.objective;
  const Settings& settings = objective.settings;
  if (settings.bends) return *settings.bends;
  if (settings.wander == true || settings.mixture == true || settings.trend == false ||
      !settings.varies("slope") || settings.regime_prior.is_given() ||
      settings.start != Start::kSearch || count_of(settings.known) > kMostKnots)
    return false;
  const Terms& terms = start.trial.terms();
  const int segments = start.trial.partition.size();
  if (start.trial.is_thorough()) return !terms.is_level() || segments > 1;
  // In a long series, a curve or lines that are free to jump come close to any that are joined.
  if (shortlist.has_term("curves")) return true;
  return terms.trend && segments > 1 && segments <= kFewKnots + 1 &&
         start.score() > shortlist.best_score() - 2 * segments * std::log(objective.rows());
}

RegressionFit with_known_knots(RegressionFit start, Terms terms, const Settings& settings) {
  auto& parts = start.background.parts;
  if (start.background.find<Bends>() != nullptr) parts.pop_back();
  parts.push_back(std::make_shared<Bends>(start.background.applied_to(*start.series), settings,
                                          start.trial.objective->monitor));
  fit_line(start, terms);
  if (!settings.known.empty()) settle_line(start);
  return start;
}

// The knots are sought without lags, which would follow the first line's errors for it.
void offer_bends(RegressionFit start, const std::shared_ptr<const Series>& plain,
                 Shortlist& shortlist) {
  const int most = start.trial.is_thorough() ? kMostKnots : kFewKnots;
  const Settings settings = start.trial.objective->settings;
  const Terms terms{settings.order.value_or(0), true, start.trial.terms().student};
  RegressionFit fit =
      with_known_knots(with_shared_season(std::move(start), plain), terms, settings);
  // Lags that all but make a random walk leave the line anywhere, and these bends are asked for.
  if (settings.bends == true && !stays_near_its_line(fit.trial))
    fit = with_known_knots(std::move(fit), {0, true, terms.student}, settings);
  // Jumps alone are for the regimes to report, but a bend that is added to them has to pay.
  double unbent = -kInfinity;
  const auto offer = [&](double guess) {
    const Bends& bends = bends_of(fit);
    const bool has_bend = bends.count(Turn::kBend) > 0 || settings.bends == true;
    if (!has_bend && bends.knots().size() > settings.known.size()) unbent = std::max(unbent, guess);
    if (!has_bend || guess < std::max(unbent, shortlist.best_score() - 2 * Shortlist::kWidestGap))
      return;
    RegressionFit best = with_best_terms(fit);
    if (settings.bends == true ||
        (bends_of(best).count(Turn::kBend) > 0 && !bends_of(best).are_a_curve() &&
         stays_near_its_line(best.trial)))
      shortlist.offer(std::make_shared<BentCandidate>(std::move(best)));
  };
  const auto add_knot = [&fit] {
    auto more = bends_of(fit).with_another(*fit.series, regression_residuals(fit.trial.partition));
    if (!more) return false;
    fit.background.parts.back() = std::move(more);
    settle_line(fit);
    return true;
  };
  if (settings.n_changes) {
    while (count_of(bends_of(fit).knots()) < *settings.n_changes) {
      if (*settings.n_changes > most || !add_knot()) return;
    }
    offer(score_with_a_lag(fit));
    return;
  }
  double best = score_with_a_lag(fit);
  offer(best);
  for (int ahead = 0; ahead < kKnotsAhead && count_of(bends_of(fit).knots()) < most;) {
    const double before = fit.score();
    if (!add_knot()) return;
    const double guess = score_with_a_lag(fit);
    offer(guess);
    // Lags follow a bend so well that the first knots may not pay beside them.
    const double wanted = shortlist.best_score() - Shortlist::kWidestGap;
    const int knots = count_of(bends_of(fit).knots());
    const bool may_arrive =
        fit.score() + (fit.score() - before) * (most - knots) / 2 > std::max(wanted, best);
    ahead = may_arrive || guess > std::max(best, wanted) ? 0 : ahead + 1;
    best = std::max(best, guess);
    // Steps are the regimes' business.
    if (knots - count_of(settings.known) > 2 * bends_of(fit).count(Turn::kBend) + 1) return;
  }
}

}  // namespace vsbt
