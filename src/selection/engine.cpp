#include "selection/engine.h"

#include <utility>

#include "background/noise/first_weights.h"
#include "posterior/averaging.h"
#include "selection/kinds.h"
#include "selection/regression/regression_candidate.h"
#include "tree/tree_report.h"

namespace vsbt {
namespace {

// A model with less of the probability than this cannot move a figure that is printed.
constexpr double kLeastShare = 0.005;

// Close models that agree on more cuts than this to the row are as sure of them too.
constexpr int kManyCuts = 24;

Opinion opinion_of(Candidate& candidate) {
  candidate.finish();
  return {cuts_of(candidate.partition().segments()), candidate.uncertainty()};
}

// The uncertainty of the best model, averaged over all. Adds each to `models`.
Uncertainty average_over(const Shortlist& shortlist, std::vector<Record>& models) {
  const double best = shortlist.best_score();
  const std::vector<int> first_cuts = cuts_of(shortlist.entries().front()->partition().segments());
  Opinion mixed;
  double total = 0;
  for (const SharedCandidate& candidate : shortlist.entries()) {
    const double score = candidate->score();
    const double odds = std::exp(score - best);
    if (odds < kLeastShare * total) break;
    total += odds;
    const std::vector<int> cuts = cuts_of(candidate->partition().segments());
    if (count_of(cuts) > kManyCuts && !models.empty() && cuts == first_cuts) {
      models.push_back(
          Record::of({{"terms", candidate->terms()}, {"cuts", mixed.cuts}, {"score", score}}));
      continue;
    }
    Opinion opinion = opinion_of(*candidate);
    models.push_back(
        Record::of({{"terms", candidate->terms()}, {"cuts", opinion.cuts}, {"score", score}}));
    if (models.size() == 1) {
      mixed = std::move(opinion);
    } else {
      blend(mixed, opinion, odds / total);
    }
  }
  return std::move(mixed.uncertainty);
}

Record describe(const std::vector<ChangePosterior>& changes) {
  return Record::of(
      {{"probability", Record::each(changes, [](const auto& one) { return one.existence; })},
       {"first", Record::each(changes, [](const auto& one) { return one.first; })},
       {"mass", Record::each(changes, [](const auto& one) { return Record(one.mass); })},
       {"width", Record::each(changes, [](const auto& one) { return one.width; })}});
}

Record report(const Candidate& best, Uncertainty uncertainty, const Variational& variational,
              const std::vector<MapNode>& map_tree) {
  Record result;
  result["terms"] = best.terms();
  result["score"] = best.score();
  result["bounds"] = variational.bounds();
  result["converged"] = variational.converged();
  result["variational"] = describe(variational);
  result["tree"] = describe(map_tree);
  result["changes"] = describe(uncertainty.changes);
  result["effects"] = describe(best.effects(uncertainty));
  result["probability"] = std::move(uncertainty.probability);
  result["no_change_probability"] = uncertainty.no_change;
  best.describe(leaves_in_order(map_tree), variational.regimes(), result);
  return result;
}

}  // namespace

Record fit_by_search(const Task& task) {
  const Shortlist shortlist = weigh_models(task);
  const Candidate& best = *shortlist.entries().front();
  std::vector<Record> models;
  Uncertainty uncertainty = average_over(shortlist, models);
  task.monitor.advance();
  const Objective& objective = best.partition().objective();
  std::vector<RegimeUpdater> updaters;
  for (const Pool& pool : best.partition().pools())
    updaters.push_back(objective.family.updater(pool.statistics));
  Variational variational(objective, best.tree(), std::move(updaters));
  variational.run();
  task.monitor.advance();
  Record result = report(best, std::move(uncertainty), variational,
                         read_searched_tree(variational.tree(), objective.rows()));
  result["models"] = std::move(models);
  result["hint"] = shortlist.hint();
  return result;
}

Record fit_as_paper(const Task& task, bool gated) {
  const Terms terms{task.settings.order.value_or(1), false, false};
  const auto series = std::make_shared<const Series>(task.input.standardised());
  const SharedObjective objective = regression_objective(
      Design(series, terms, gap_weights(*series, terms.order)), task.settings, task.monitor);
  Variational variational(
      *objective, perfect_tree(*objective, gated),
      std::vector<RegimeUpdater>(task.settings.max_regimes,
                                 objective->family.updater(objective->no_rows)));
  variational.fit_gates();
  task.monitor.advance();
  variational.run();
  const std::vector<MapNode> map_tree = read_map_tree(variational, objective->rows());
  const RegressionCandidate fit(
      {series, {}, {objective, Partition(*objective, leaves_in_order(map_tree))}, {}});
  return report(fit, fit.uncertainty(), variational, map_tree);
}

}  // namespace vsbt
