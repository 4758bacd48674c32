#include "selection/gradual/gradual_kind.h"

#include <utility>

#include "base/sizes.h"
#include "search/number.h"
#include "selection/gradual/gradual_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// Each doubtful proposal costs a fit of the whole series.
constexpr int kMostDoubtful = 3;

// Two handovers of four cuts each. A fit without lags that needs more has cut up true persistence.
constexpr int kMostHiddenCuts = 8;

bool replace_if_better(std::optional<GradualFit>& best, std::optional<GradualFit> other) {
  if (!other || (best && other->score <= best->score)) return false;
  best = std::move(other);
  return true;
}

// The sure proposals together, and then the doubtful ones in turn.
std::optional<GradualFit> fit_from(const RegressionFit& start, double least_score) {
  const std::vector<Proposal> proposals = propose_handovers(start.trial.partition);
  std::vector<Proposal> kept;
  double hope = start.score() + kPromiseError;
  for (const Proposal& proposal : proposals) {
    hope += std::max(proposal.promise, 0.0);
    if (proposal.promise > kPromiseError) kept.push_back(proposal);
  }
  if (hope < least_score) return {};
  std::optional<GradualFit> best = fit_handovers(start, kept);
  const int sure = count_of(kept);
  const bool is_sparse = !are_many(start.trial.partition.size());
  for (int i = sure; is_sparse && i < std::min(sure + kMostDoubtful, count_of(proposals)); ++i) {
    if (!start.trial.is_thorough() && proposals[i].promise < 0) break;
    kept.push_back(proposals[i]);
    const bool helps = replace_if_better(best, fit_handovers(start, kept));
    if (!helps || best->score < start.score()) kept.pop_back();
  }
  return best;
}

// Lags, a trend and heavy tails can each stand in for a handover, and may be idle beside one.
std::vector<Terms> simpler_terms(Terms terms, int order, const Settings& settings) {
  std::vector<Terms> simpler;
  if (terms.student && !settings.student) simpler.push_back({terms.order, terms.trend, false});
  if (terms.trend && !settings.trend) simpler.push_back({terms.order, false, terms.student});
  for (int lags = 0; lags <= std::min(order, 2) && !settings.order; ++lags) {
    if (lags != terms.order) simpler.push_back({lags, terms.trend, terms.student});
  }
  return simpler;
}

void offer_with_simpler(GradualFit fit, int order, double least_score, Shortlist& shortlist) {
  if (fit.score < least_score - Shortlist::kWidestGap) return;
  std::vector<Terms> tried{fit.sharp.trial.terms()};
  for (std::optional<GradualFit> best = std::move(fit); best;) {
    const GradualFit from = *std::exchange(best, std::nullopt);
    shortlist.offer(std::make_shared<GradualCandidate>(from));
    const Trial& trial = from.sharp.trial;
    // A few handovers among many sharp changes did not choose the terms.
    if (are_many(trial.partition.size())) return;
    for (const Terms terms : simpler_terms(trial.terms(), order, trial.objective->settings)) {
      if (std::find(tried.begin(), tried.end(), terms) != tried.end()) continue;
      tried.push_back(terms);
      std::optional<GradualFit> other = with_terms(from, terms);
      if (other) shortlist.offer(std::make_shared<GradualCandidate>(*other));
      if (other && other->score > from.score) replace_if_better(best, std::move(other));
    }
  }
}

std::optional<GradualFit> best_handovers(const RegressionFit& start, double least_score) {
  const Objective& objective = *start.trial.objective;
  const Settings& settings = objective.settings;
  std::optional<GradualFit> best = fit_from(start, least_score);
  // Lags or a trend may have followed a handover so well that it left no cut, or no level.
  const Terms& terms = start.trial.terms();
  const Terms level{settings.order.value_or(0), settings.trend.value_or(false), terms.student};
  const auto& simplest = start.trial.simplest;
  const bool cuts_up_lags =
      simplest && simplest->partition.size() > start.trial.partition.size() + kMostHiddenCuts;
  if (!(level == terms) && (best || (start.trial.is_thorough() && !cuts_up_lags))) {
    const TrialRunner runner =
        runner_for(*start.series, start.background, settings, objective.monitor);
    RegressionFit plain = start;
    plain.trial = runner.sketch(level, default_cell(objective.rows()));
    if (!best && are_many(plain.trial.partition.size() - start.trial.partition.size())) return best;
    plain.trial = runner.complete(plain.trial);
    replace_if_better(best, fit_from(plain, least_score));
  }
  return best;
}

// A handover is proposed in place of a run of cuts, which a given number may not allow.
std::optional<GradualFit> from_any_number(RegressionFit start, double least_score) {
  const Settings settings = start.trial.objective->settings;
  Monitor& monitor = start.trial.objective->monitor;
  start.trial = runner_for(*start.series, start.background, without_number(settings), monitor)
                    .search(start.trial.terms(), default_cell(start.series->size()));
  std::optional<GradualFit> fit = best_handovers(start, least_score);
  if (!fit) return fit;
  Trial& trial = fit->sharp.trial;
  const auto objective =
      std::make_shared<const Objective>(trial.objective->shared_family, settings, monitor);
  trial = {objective, Partition(*objective, trial.partition.segments()), 0};
  return with_terms(*fit, trial.terms());
}

}  // namespace

bool impose_handovers(const RegressionFit& start, Shortlist& shortlist) {
  std::optional<GradualFit> fit = fit_handovers(start, known_handovers(start.trial.partition));
  if (fit) shortlist.offer(std::make_shared<GradualCandidate>(std::move(*fit)));
  return fit.has_value();
}

void offer_handovers(const RegressionFit& start, Shortlist& shortlist) {
  const Objective& objective = *start.trial.objective;
  const Settings& settings = objective.settings;
  if (!settings.gradual || settings.only_known) return;
  const double least_score =
      std::max(shortlist.best_score(), start.score()) - Shortlist::kWidestGap;
  // Where another kind of model is far ahead of so many cuts, they follow a drift.
  if (are_many(start.trial.partition.size()) &&
      start.score() < least_score - start.trial.partition.size())
    return;
  std::optional<GradualFit> best = best_handovers(start, least_score);
  if (settings.n_changes) replace_if_better(best, from_any_number(start, least_score));
  if (best) offer_with_simpler(std::move(*best), start.trial.terms().order, least_score, shortlist);
}

}  // namespace vsbt
