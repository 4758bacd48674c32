#include "selection/switching/switching_kind.h"

#include "selection/count/count_candidate.h"
#include "selection/regression/regression_candidate.h"
#include "selection/switching/chain_terms.h"

namespace vsbt {
namespace {

// A chain is the same all along, so a long series is first judged by its middle. Levels that lags
// stand for switch often, and a few dozen switches show them. Others may take turns more slowly.
constexpr int kChainPilotRows = 512;
constexpr int kOpenPilotRows = 2048;
constexpr int kChainPilotShare = 128;

// The pilot must come as close to the best model, row for row, as the whole would have to.
bool pilot_switches(const RegressionFit& start, bool is_open, double best_score) {
  const Objective& objective = *start.trial.objective;
  const int rows =
      std::max(is_open ? kOpenPilotRows : kChainPilotRows, objective.rows() / kChainPilotShare);
  if (2 * rows > objective.rows() || objective.settings.switching == true) return true;
  const int begin = (objective.rows() - rows) / 2;
  const auto series =
      std::make_shared<const Series>(start.trial.design().series().slice(begin, begin + rows));
  if (series->usable_rows() < rows / 4) return false;
  Segments segments;
  for (const auto& [first, end, regime] : start.trial.partition.segments()) {
    if (end > begin && first < begin + rows)
      segments.push_back({std::max(first - begin, 0), std::min(end - begin, rows), regime});
  }
  Settings settings = objective.settings;
  settings.known.clear();
  settings.invited.clear();
  const RegressionFit pilot{
      series,
      {},
      TrialRunner(series, settings, objective.monitor).at(start.trial.terms(), segments),
      {}};
  const double lead = (best_score - start.score()) * rows / objective.rows();
  ChainSearch search(settings, pilot.score() + lead - Shortlist::kWidestGap, held_regression);
  grow_chains(pilot, is_open, search);
  return search.best() != nullptr;
}

}  // namespace

void offer_switching(const RegressionFit& start, Shortlist& shortlist) {
  const Trial& trial = start.trial;
  const Settings& settings = trial.objective->settings;
  if (!has_few_regimes(trial.partition)) return;
  // Other terms and a shared form may yet gain half as much as the gap.
  ChainSearch search(settings, shortlist.best_score() - 1.5 * Shortlist::kWidestGap,
                     held_regression);
  if (regimes_return(trial.partition) && trial.terms().order <= most_chain_lags(settings) &&
      !mostly_drifts(trial.partition))
    search.start_from_partition(std::make_shared<RegressionCandidate>(start));
  const bool is_open =
      may_miss_switches(trial.partition, covariates_of(trial.design(), settings.order ? 0 : 1));
  const bool may_hide =
      trial.terms().order > settings.order.value_or(0) && has_faint_cuts(trial.partition);
  if ((is_open || may_hide) && pilot_switches(start, is_open, shortlist.best_score()))
    grow_chains(start, is_open, search);
  vary_chain_terms(search);
  for (const SharedCandidate& found : search.found().entries()) {
    const ChainedModel& chained = static_cast<const SwitchingCandidate&>(*found).chained();
    if (settings.switching == true || reaches_its_levels(chained)) shortlist.offer(found);
  }
}

// Dispersion may have taken up what the rates do.
void offer_switching(const CountFit& start, Shortlist& shortlist) {
  const Partition& partition = start.partition();
  const Settings& settings = partition.objective().settings;
  if (!has_few_regimes(partition)) return;
  ChainSearch search(
      settings, shortlist.best_score() - Shortlist::kWidestGap,
      [](const Candidate& model, const Segments& path) { return model.held_at(path); });
  const auto model = std::make_shared<CountCandidate>(start);
  search.start_from_partition(model);
  if (may_miss_switches(partition, {})) search.grow(model, {}, true);
  for (const SharedCandidate& found : search.found().entries()) shortlist.offer(found);
}

}  // namespace vsbt
