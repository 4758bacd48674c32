#include "selection/gradual/gradual_kind.h"

#include <utility>

#include "selection/gradual/gradual_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// Each doubtful proposal costs a fit of the whole series.
constexpr int kMostDoubtful = 3;

// The best regression on the list whose regimes are all that moves its level.
std::optional<RegressionFit> plain_regression(const Shortlist& shortlist) {
  for (const SharedCandidate& entry : shortlist.entries()) {
    const auto* regression = dynamic_cast<const RegressionCandidate*>(entry.get());
    Record terms = entry->terms();
    if (regression != nullptr && terms["wander"] == Record(false) &&
        !(terms["noise"] == Record("mixture"))) {
      return regression->fit();
    }
  }
  return {};
}

bool replace_if_better(std::optional<GradualFit>& best, std::optional<GradualFit> other) {
  if (!other || (best && other->score <= best->score)) return false;
  best = std::move(other);
  return true;
}

// The sure proposals together, and then the doubtful ones in turn.
std::optional<GradualFit> fit_from(const RegressionFit& start, const Shortlist& shortlist) {
  const std::vector<Proposal> proposals = propose_handovers(start.trial.partition);
  std::vector<Proposal> kept;
  double hope = start.score() + kPromiseError;
  for (const Proposal& proposal : proposals) {
    hope += std::max(proposal.promise, 0.0);
    if (proposal.promise > kPromiseError) kept.push_back(proposal);
  }
  if (!shortlist.admits(hope)) return {};
  std::optional<GradualFit> best = fit_handovers(start, kept);
  const int sure = count_of(kept);
  const bool is_short = start.series->size() <= kShortSeries;
  for (int i = sure; i < std::min(sure + kMostDoubtful, count_of(proposals)); ++i) {
    if (!is_short && proposals[i].promise < 0) break;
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

void offer_with_simpler(GradualFit fit, int order, Shortlist& shortlist) {
  std::vector<Terms> tried{fit.sharp.trial.terms()};
  for (std::optional<GradualFit> best = std::move(fit); best;) {
    const GradualFit from = *std::exchange(best, std::nullopt);
    shortlist.offer(std::make_shared<GradualCandidate>(from));
    const Trial& trial = from.sharp.trial;
    for (const Terms terms : simpler_terms(trial.terms(), order, trial.objective->settings)) {
      if (std::find(tried.begin(), tried.end(), terms) != tried.end()) continue;
      tried.push_back(terms);
      std::optional<GradualFit> other = with_terms(from, terms);
      if (other) shortlist.offer(std::make_shared<GradualCandidate>(*other));
      if (other && other->score > from.score) replace_if_better(best, std::move(other));
    }
  }
}

// A refit keeps the handovers that it is told of, whatever the evidence.
void impose_handovers(const RegressionFit& start, const Task& task, Shortlist& shortlist) {
  std::optional<GradualFit> fit = fit_handovers(start, known_handovers(start.trial.partition));
  if (!fit) return;
  shortlist = Shortlist(task.settings.keeps_values);
  shortlist.offer(std::make_shared<GradualCandidate>(std::move(*fit)));
}

}  // namespace

void offer_handovers(const Task& task, Shortlist& shortlist) {
  const Settings& settings = task.settings;
  if (!settings.gradual) return;
  std::optional<RegressionFit> start = plain_regression(shortlist);
  if (!start) return;
  if (settings.only_known) return impose_handovers(*start, task, shortlist);
  const Terms terms = start->trial.terms();
  std::optional<GradualFit> best = fit_from(*start, shortlist);
  // Lags or a trend may have followed a handover so well that it left no cut, or no level.
  const Terms level{settings.order.value_or(0), settings.trend.value_or(false), terms.student};
  if (!(level == terms) && (best || start->series->size() <= kShortSeries)) {
    const SharedObjective objective = start->trial.objective;
    start->trial = runner_for(*start->series, start->background, objective->settings, task.monitor)
                       .search(level, default_cell(start->series->size()));
    replace_if_better(best, fit_from(*start, shortlist));
  }
  if (best) offer_with_simpler(std::move(*best), terms.order, shortlist);
}

}  // namespace vsbt
