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

// So many rows settle a chain's terms and its number of regimes: see `is_long()`.
constexpr int kSettlingRows = 16384;

// Other terms and a shared form may yet gain half as much as the gap.
constexpr double kGapOfChains = 1.5 * Shortlist::kWidestGap;

// The middle rows of a fit, and a search that must come as close to the best model, row for row, as
// that of the whole would have to.
class ChainPilot {
 public:
  ChainPilot(const RegressionFit& whole, int rows, double best_score)
      : settings_(without_dates(whole.trial.objective->settings)),
        fit_(middle_of(whole.trial, rows, settings_)),
        search_(settings_,
                fit_.score() + (best_score - whole.score()) * rows / whole.series->size() -
                    Shortlist::kWidestGap,
                held_regression) {}

  // Null if no chain comes close.
  const SwitchingCandidate* search(bool is_open, bool varies_terms) {
    if (4 * fit_.series->usable_rows() < fit_.series->size()) return nullptr;
    grow_chains(fit_, is_open, search_);
    if (varies_terms) vary_chain_terms(search_);
    return search_.best();
  }

 private:
  static Settings without_dates(Settings settings) {
    settings.known.clear();
    settings.invited.clear();
    return settings;
  }

  static RegressionFit middle_of(const Trial& whole, int rows, const Settings& settings) {
    const int begin = (whole.objective->rows() - rows) / 2;
    const auto series =
        std::make_shared<const Series>(whole.design().series().slice(begin, begin + rows));
    Segments segments;
    for (const auto& [first, end, regime] : whole.partition.segments()) {
      if (end > begin && first < begin + rows)
        segments.push_back({std::max(first - begin, 0), std::min(end - begin, rows), regime});
    }
    return {series,
            {},
            TrialRunner(series, settings, whole.objective->monitor).at(whole.terms(), segments),
            {}};
  }

  Settings settings_;
  RegressionFit fit_;
  ChainSearch search_;
};

// Returns whether the terms of what it found are settled.
bool grow_after_pilots(const RegressionFit& start, bool is_open, double best_score,
                       ChainSearch& search) {
  const int rows = start.series->size();
  const bool is_asked = start.trial.objective->settings.switching == true;
  const int first = std::max(is_open ? kOpenPilotRows : kChainPilotRows, rows / kChainPilotShare);
  if (!is_asked && 2 * first < rows &&
      ChainPilot(start, first, best_score).search(is_open, false) == nullptr)
    return false;
  if (is_asked || rows < 2 * kSettlingRows) {
    grow_chains(start, is_open, search);
    return false;
  }
  ChainPilot pilot(start, kSettlingRows, best_score);
  if (const SwitchingCandidate* found = pilot.search(is_open, true))
    extend_chain(start, found->chained(), search);
  return search.best() != nullptr;
}

}  // namespace

void offer_switching(const RegressionFit& start, Shortlist& shortlist) {
  const Trial& trial = start.trial;
  const Settings& settings = trial.objective->settings;
  if (!could_be_turns(trial.partition)) return;
  ChainSearch search(settings, shortlist.best_score() - kGapOfChains, held_regression);
  const bool is_open =
      may_miss_switches(trial.partition, covariates_of(trial.design(), settings.order ? 0 : 1));
  const bool may_hide =
      trial.terms().order > settings.order.value_or(0) && has_faint_cuts(trial.partition);
  if (!((is_open || may_hide) &&
        grow_after_pilots(start, is_open, shortlist.best_score(), search))) {
    if (regimes_return(trial.partition) && trial.terms().order <= most_chain_lags(settings) &&
        !mostly_drifts(trial.partition))
      search.start_from_partition(std::make_shared<RegressionCandidate>(start));
    vary_chain_terms(search);
  }
  for (const SharedCandidate& found : search.found().entries()) {
    const ChainedModel& chained = static_cast<const SwitchingCandidate&>(*found).chained();
    if (settings.switching == true || reaches_its_levels(chained)) shortlist.offer(found);
  }
}

// Dispersion may have taken up what the rates do.
void offer_switching(const CountFit& start, Shortlist& shortlist) {
  const Partition& partition = start.partition();
  const Settings& settings = partition.objective().settings;
  if (!could_be_turns(partition)) return;
  ChainSearch search(
      settings, shortlist.best_score() - Shortlist::kWidestGap,
      [](const Candidate& model, const Segments& path) { return model.held_at(path); });
  const auto model = std::make_shared<CountCandidate>(start);
  search.start_from_partition(model);
  if (may_miss_switches(partition, {})) search.grow(model, {}, true);
  for (const SharedCandidate& found : search.found().entries()) shortlist.offer(found);
}

}  // namespace vsbt
