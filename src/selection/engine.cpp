#include "selection/engine.h"

#include <utility>

#include "background/noise/first_weights.h"
#include "importance/main_changes.h"
#include "selection/kinds.h"
#include "selection/main_effects.h"
#include "selection/number_settings.h"
#include "selection/pattern_cuts.h"
#include "selection/regression/regression_candidate.h"
#include "selection/unrounded_input.h"
#include "selection/verdict.h"
#include "tree/tree_report.h"

namespace vsbt {
namespace {

// `result` has the posterior.
Record report(const Candidate& best, Record result, const Variational& variational,
              const std::vector<MapNode>& map_tree) {
  result["terms"] = best.terms();
  result["score"] = best.score();
  result["bounds"] = variational.bounds();
  result["converged"] = variational.converged();
  result["variational"] = describe(variational);
  result["tree"] = describe(map_tree);
  best.describe(leaves_in_order(map_tree), variational.regimes(), result);
  return result;
}

// The first rule is the fit's own, and only its proposals become cuts.
std::vector<Outline> outlines_of(const Candidate& candidate, const Misfit& misfit, const Task& task,
                                 const std::vector<MarkingRule>& rules) {
  const Partition& partition = candidate.partition();
  Record terms = candidate.terms();
  // Two lags make one cycle, so more of them stand in for a shape.
  const bool is_strained = terms["noise"] == Record("student") ||
                           terms["noise"] == Record("mixture") ||
                           terms["order"].integers().at(0) > 2;
  // A model whose residuals are all noise has missed no pattern.
  const int new_cuts = misfit.shown > 1 ? room_for_patterns(partition, task) : 0;
  std::vector<Outline> outlines;
  outlines.reserve(rules.size());
  for (const MarkingRule& rule : rules) {
    outlines.push_back(candidate.switches()
                           ? outline_of_switches(partition, task.input, is_strained, rule)
                           : outline_of(partition, task.input, is_strained, new_cuts, rule));
  }
  return outlines;
}

}  // namespace

Record fit_by_search(const Task& given, const std::vector<MarkingRule>& rules) {
  const UnroundedInput unrounded(given);
  const Settings settings = settings_for_number({unrounded.input(), given.settings, given.monitor});
  const Task task{unrounded.input(), settings, given.monitor};
  const Shortlist shortlist = weigh_models(task);
  std::vector<Outline> outlines;
  Segments searched;
  Verdict verdict =
      reach_verdict(shortlist, task, [&](const Candidate& chosen, const Misfit& misfit) {
        searched = chosen.partition().segments();
        outlines = outlines_of(chosen, misfit, task, rules);
        return outlines.front().patterns;
      });
  const Candidate& best = *verdict.reported;
  task.monitor.advance();
  const Objective& objective = best.partition().objective();
  std::vector<RegimeUpdater> updaters;
  for (const Pool& pool : best.partition().pools())
    updaters.push_back(objective.family.updater(pool.statistics));
  for (Outline& outline : outlines)
    outline = carried_over(outline, searched, best.partition().segments());
  Variational variational(objective, best.tree(outlines.front()), std::move(updaters));
  variational.run();
  task.monitor.advance();
  Record result = report(best, std::move(verdict.posterior), variational,
                         read_searched_tree(variational.tree(), objective.rows()));
  result["effects"] = finished_effects(verdict.effects, best.partition().segments(),
                                       outlines.front(), task.input, result);
  // A cut that a pattern adds is no loss to the evidence of the model.
  if (best.partition().size() > count_of(searched))
    result["score"] = verdict.models.front()["score"];
  result["models"] = std::move(verdict.models);
  result["outlines"] = Record::each(outlines, [](const Outline& one) { return describe(one); });
  result["hint"] = shortlist.hint();
  if (!unrounded.steps().empty()) result["rounding"] = unrounded.steps();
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
  const Chains chains = fit.posterior({1});
  const Uncertainty uncertainty = summarise(chains, fit.partition());
  Record result = report(fit, describe_posterior({{&chains, 1}}, uncertainty, objective->rows()),
                         variational, map_tree);
  result["effects"] = finished_effects(fit.effects(uncertainty), fit.partition().segments(), {},
                                       task.input, result);
  return result;
}

}  // namespace vsbt
