#include "selection/regression/season_screen.h"

#include "background/season/phases.h"
#include "background/season/season.h"
#include "background/season/wave_rows.h"
#include "selection/regression/term_search.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

// Cuts pay anew in each cycle, so a true season is far ahead of them after a few.
constexpr int kTellingCycles = 4;
// As fine as the half-waves of a long period's highest harmonic.
constexpr int kCellsInCycle = 64;
// In log evidence for each segment: dropping a sketch's spare cuts, and summing over positions.
constexpr double kGainOfFullSearch = 3;

// Its first rows, with their share of what the parts cost.
Series head_of(const Series& series, int rows) {
  Series head = series.slice(series.first, series.first + rows);
  head.log_constant = series.log_constant * rows / (series.size() - series.first);
  return head;
}

}  // namespace

bool cuts_may_replace_season(const RegressionFit& fit, const Series& without, double best) {
  const Objective& objective = *fit.trial.objective;
  const std::vector<double> periods = fit.background.periods();
  if (periods.empty() || objective.settings.only_known) return false;
  const int cycle = rows_in_cycle(without, *std::max_element(periods.begin(), periods.end()));
  Settings settings = objective.settings;
  settings.start = Start::kSearch;
  settings.known.clear();
  settings.invited.clear();
  // Further lags may only stand for the changes that the season hid.
  Terms terms = fit.trial.terms();
  terms.order = settings.order.value_or(std::min(terms.order, 1));
  const auto sketch = [&](Series series) {
    const int cell = std::max(default_cell(series.size()), cycle / kCellsInCycle);
    return TrialRunner(std::make_shared<const Series>(std::move(series)), settings,
                       objective.monitor)
        .sketch(terms, cell);
  };
  const auto hope_of = [](const Trial& trial) {
    return trial.score + kGainOfFullSearch * trial.partition.size();
  };

  const Series with = fit.background.applied_to(*fit.series);
  const int rows = kTellingCycles * std::max(cycle, kLongestPilot / kTellingCycles);
  if (with.first + 2 * rows <= with.size()) {
    Series head = head_of(without, rows);
    if (head.usable_rows() >= rows / 4 + terms.order &&
        hope_of(sketch(std::move(head))) <
            sketch(head_of(with, rows)).score - Shortlist::kWidestGap)
      return false;
  }
  const Trial cuts = sketch(without);
  if (hope_of(cuts) <= best) return false;
  // A drift is cut up with the season or without, and which sketch then leads is luck, by up to one
  // for each segment.
  const Trial season = sketch(with);
  return cuts.score > season.score + season.partition.size() - Shortlist::kWidestGap;
}

std::optional<Series> with_fewer_waves(const RegressionFit& fit,
                                       const std::vector<double>& periods) {
  const Season* season = fit.background.find<Season>();
  if (season == nullptr) return std::nullopt;
  std::vector<Harmonic> waves = season->kept();
  const auto stays = [&periods](const Harmonic& wave) {
    return std::any_of(periods.begin(), periods.end(),
                       [&wave](double period) { return is_whole(period * wave.frequency()); });
  };
  const auto staying = std::remove_if(waves.begin(), waves.end(), stays);
  if (staying == waves.begin() || staying == waves.end()) return std::nullopt;
  waves.erase(staying, waves.end());
  Series series = fit.background.applied_to(*fit.series);
  Column offset = Column::Zero(series.size());
  for (const Harmonic& wave : waves) {
    add_wave(wave.frequency(), -wave.amplitude, series, offset);
    series.log_constant += wave.cost;
  }
  series.subtract(offset);
  return series;
}

}  // namespace vsbt
