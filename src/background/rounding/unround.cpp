#include "background/rounding/unround.h"

#include <utility>

#include "background/rounding/resolution.h"
#include "background/rounding/slow_path.h"
#include "base/sizes.h"

namespace vsbt {
namespace {

// Under noise of half a step, half of the runs of so many moves keep within two steps, and under a
// whole step a twentieth do. A series is looked at from a share between those.
constexpr int kQuietMoves = 9;
constexpr double kLeastQuietShare = 1.0 / 8;
// Fewer steps are changes, however evenly they are spaced.
constexpr int kFewestTraces = 6;
constexpr int kFewestTracesOfSlope = 10;
// Values that differ from those a cycle before so much less often than from their neighbours
// repeat. On a path they would differ more often. The cycle may be the half-hours of a week.
constexpr double kMostMissesOfMoves = 0.1;
constexpr int kLongestTimetable = 336;
// The step of significant digits keeps within this factor of a share of the value. It is only read
// from the moves, so it is given a factor of 2 to spare.
constexpr double kDigitLeap = 10;
// So many rows fix a deviation well within the rungs of its ladder.
constexpr int kSampledStretches = 4;
constexpr int kRowsOfStretch = 500;

// The rows that lie on a grid. Values are in units of the coarsest step, from the first.
struct GridRows {
  std::vector<Interval> readings;
  std::vector<int> rows;
  int observed = 0;  // On a grid or not.
  double origin = 0;
  double unit = 1;
};

// A row's scale is its step. But the step of significant digits leaps tenfold at a power of ten,
// which would be a change in the noise, so there the scale is in proportion to the value.
void set_scales(GridRows& grid) {
  const auto size_of = [&](const Interval& one) {
    return std::abs(one.value + grid.origin / grid.unit);
  };
  double finest = 1;
  double least_share = kInfinity;
  double most_share = 0;
  for (const Interval& reading : grid.readings) {
    finest = std::min(finest, reading.step);
    least_share = std::min(least_share, reading.step / size_of(reading));
    most_share = std::max(most_share, reading.step / size_of(reading));
  }
  const bool has_digits = finest * kDigitLeap < 2 && most_share < 2 * kDigitLeap * least_share;
  for (Interval& reading : grid.readings)
    reading.scale = has_digits ? most_share * size_of(reading) : reading.step;
}

GridRows grid_rows(const Eigen::Ref<const Column>& values, const Column& position) {
  std::vector<int> present;
  Column kept;
  if (values.hasNaN()) {
    for (int t = 0; t < values.size(); ++t) {
      if (!std::isnan(values[t])) present.push_back(t);
    }
    kept =
        Column::NullaryExpr(count_of(present), [&](Eigen::Index i) { return values[present[i]]; });
  }
  const Column steps = resolution_of(present.empty() ? values : Eigen::Ref<const Column>(kept));
  GridRows grid;
  if (steps.size() == 0 || !steps.allFinite()) return grid;
  grid.observed = count_of(steps);
  grid.unit = steps.maxCoeff();
  double last = 0;
  for (int i = 0; i < steps.size(); ++i) {
    if (steps[i] == 0) continue;
    const int row = present.empty() ? i : present[i];
    if (grid.rows.empty()) grid.origin = values[row];
    const double time = position.size() > 0 ? position[row] : row;
    grid.readings.push_back({(values[row] - grid.origin) / grid.unit, steps[i] / grid.unit, 0,
                             time - std::exchange(last, time), i == 0 || steps[i - 1] == 0});
    grid.rows.push_back(row);
  }
  set_scales(grid);
  return grid;
}

// Zeros that nothing falls below are exact, as on the dry days of a record of rain.
bool rests_on_zero(const Eigen::Ref<const Column>& values) {
  return !(values < 0).any() && 4 * (values == 0).count() >= (values >= 0).count();
}

// What rounding leaves in the moves between rows.
struct Traces {
  bool is_quiet(int rows) const { return quiet_rows > kLeastQuietShare * rows; }

  int steps = 0;  // Moves that differ from those on both sides, the same way, by a step or two.
  int quiet_rows = 0;  // That end a quiet run.
  std::vector<bool> is_in_quiet_run;
};

Traces traces_in(const std::vector<Interval>& readings) {
  Traces traces;
  traces.is_in_quiet_run.resize(readings.size());
  double last_move = 0;
  double last_turn = 0;
  int quiet_moves = 0;
  for (int t = 1; t < count_of(readings); ++t) {
    const double move = readings[t].value - readings[t - 1].value;
    const double turn = t > 1 ? std::round((move - last_move) / readings[t].step) : 0;
    const bool is_quiet = std::round(std::abs(turn) * readings[t].step / readings[t].scale) <= 2;
    quiet_moves = is_quiet ? quiet_moves + 1 : 0;
    traces.steps += static_cast<int>(quiet_moves > 1 && turn * last_turn < 0);
    if (quiet_moves >= kQuietMoves) {
      ++traces.quiet_rows;
      const int first = quiet_moves > kQuietMoves ? t : std::max(t - kQuietMoves - 1, 0);
      for (int row = first; row <= t; ++row) traces.is_in_quiet_run[row] = true;
    }
    last_move = move;
    last_turn = turn;
  }
  return traces;
}

// Spares a long series the look at every row.
bool has_quiet_pilot(const Eigen::Ref<const Column>& values) {
  const int length = pilot_length(count_of(values));
  for (int pilot = 0; pilot < kPilots; ++pilot) {
    const int begin = pilot_begin(count_of(values), length, pilot);
    const GridRows grid = grid_rows(values.segment(begin, length), {});
    if (traces_in(grid.readings).is_quiet(grid.observed)) return true;
  }
  return false;
}

// Whether the values keep to a timetable, such as one for working days and one for weekends. A
// season then takes up the errors of rounding too.
bool repeat_exactly(const std::vector<Interval>& readings) {
  const int rows = count_of(readings);
  const auto misses_at = [&](int lag, double enough) {
    double misses = 0;
    for (int t = lag; t < rows && misses < enough; ++t)
      misses += static_cast<double>(readings[t].value != readings[t - lag].value);
    return misses;
  };
  const double few = kMostMissesOfMoves * misses_at(1, kInfinity);
  for (int lag = 2; lag <= std::min(rows / 3, kLongestTimetable); ++lag) {
    if (misses_at(lag, few) < few) return true;
  }
  return false;
}

// Whether every stay is as long as the first. A line would seldom both begin at the foot of a step
// and take a whole number of rows for each, so such values were set.
bool keeps_time(const std::vector<Interval>& readings) {
  int stay = 0;
  for (int t = 1; t < count_of(readings); ++t) {
    const bool moves = readings[t].value != readings[t - 1].value;
    if (moves && stay == 0) stay = t;
    if (stay > 0 && moves != (t % stay == 0)) return false;
  }
  return stay > 1;
}

std::vector<Interval> sample_of(const std::vector<Interval>& readings, int steps) {
  const int rows = count_of(readings);
  // Where steps are rare, more rows are needed to see as many.
  const auto length =
      std::max<std::int64_t>(kRowsOfStretch, std::int64_t{kFewestTraces} * rows / steps);
  if (rows <= kSampledStretches * length) return readings;
  std::vector<Interval> sample;
  for (int stretch = 0; stretch < kSampledStretches; ++stretch) {
    const auto first = readings.begin() + (rows - length) / (kSampledStretches - 1) * stretch;
    sample.insert(sample.end(), first, first + length)->is_first = true;
  }
  return sample;
}

}  // namespace

Unrounded unrounded(const Eigen::Ref<const Column>& values, const Column& position,
                    Monitor& monitor) {
  if (is_long(count_of(values)) && !has_quiet_pilot(values)) return {};
  const GridRows grid = grid_rows(values, position);
  const Traces traces = traces_in(grid.readings);
  if (traces.steps < kFewestTraces || !traces.is_quiet(grid.observed) || rests_on_zero(values))
    return {};
  const std::vector<Interval> sample = sample_of(grid.readings, traces.steps);
  if (repeat_exactly(sample) || keeps_time(grid.readings)) return {};
  const std::optional<Dynamics> dynamics =
      slow_path(sample, traces.steps >= kFewestTracesOfSlope, monitor);
  if (!dynamics) return {};
  const std::vector<double> draws = draw_unrounded(grid.readings, *dynamics);
  Column result = values;
  // Where the series is noisy its errors are independent already, and a draw would only add to
  // them.
  for (int i = 0; i < count_of(draws); ++i) {
    if (traces.is_in_quiet_run[i]) result[grid.rows[i]] = grid.origin + grid.unit * draws[i];
  }
  // Values that had logarithms keep them.
  if (!(values <= 0).any()) result = (result < values / 2).select(values / 2, result);
  return {std::move(result), grid.unit};
}

}  // namespace vsbt
