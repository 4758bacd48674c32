#include "background/season/stuck_runs.h"

namespace vsbt {
namespace {

// Chance ties, as from rounding, may make so long a run in one series of a hundred.
constexpr double kChanceOfRun = 0.01;

struct TiedRows {
  RowRange rows;
  int ties;  // The observed values in it that equal the one before.
};

std::vector<TiedRows> tied_rows(const Series& series) {
  std::vector<TiedRows> runs;
  for (int t = series.first + 1, last = series.first; t < series.size(); ++t) {
    if (!series.observed[t]) continue;
    if (series.value[t] == series.value[last]) {
      if (runs.empty() || runs.back().rows.end != last + 1) runs.push_back({{last, last}, 0});
      runs.back().rows.end = t + 1;
      ++runs.back().ties;
    }
    last = t;
  }
  return runs;
}

// Whether the middle of the run has its value too in the nearest cycle outside it, on either side.
bool comes_back(const Series& series, RowRange run, double period) {
  const double first = series.position_at(run.begin);
  const double last = series.position_at(run.end - 1);
  const double away = period * std::ceil((last - first + 1) / period);
  const auto has_value_at = [&](double position) {
    const double* positions = series.position.data();
    const auto row =
        series.position.size() == 0
            ? std::lround(position)
            : std::lower_bound(positions, positions + series.size(), position) - positions;
    return position >= 0 && row < series.size() && series.value[row] == series.value[run.begin];
  };
  return has_value_at((first + last) / 2 - away) || has_value_at((first + last) / 2 + away);
}

}  // namespace

std::vector<RowRange> stuck_runs(const Series& series, const std::vector<double>& periods,
                                 const std::vector<int>& cuts) {
  const auto is_cut = [&](int row) { return std::binary_search(cuts.begin(), cuts.end(), row); };
  const std::vector<TiedRows> runs = tied_rows(series);
  double ties = 0;
  for (const TiedRows& run : runs) ties += run.ties;
  const double rows = series.usable_rows();
  std::vector<RowRange> stuck;
  for (const TiedRows& run : runs) {
    // By Laplace's rule, from the other rows.
    const double chance_of_tie = (ties - run.ties + 1) / std::max(rows - run.ties + 1, 1.0);
    const auto recurs = [&](double period) { return comes_back(series, run.rows, period); };
    const bool stands_out = rows * std::pow(chance_of_tie, run.ties) < kChanceOfRun ||
                            (is_cut(run.rows.begin) && is_cut(run.rows.end));
    if (stands_out && std::none_of(periods.begin(), periods.end(), recurs))
      stuck.push_back(run.rows);
  }
  // Where most rows are in such runs, they are what the series does.
  int total = 0;
  for (const RowRange& run : stuck) total += run.end - run.begin;
  if (2 * total > series.size()) stuck.clear();
  return stuck;
}

Series without_runs(Series series, const std::vector<RowRange>& runs) {
  if (runs.empty()) return series;
  if (series.complete()) series.usable = Column::Ones(series.size());
  for (const RowRange& run : runs) series.usable.segment(run.begin, run.end - run.begin).setZero();
  series.forget_unusable();
  return series;
}

}  // namespace vsbt
