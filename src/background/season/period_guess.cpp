#include "background/season/period_guess.h"

#include <array>

namespace vsbt {
namespace {

// Quarters in a year, days in a week, months in a year and hours in a day.
constexpr std::array<int, 4> kUsualPeriods{4, 7, 12, 24};
// With no calendar to vouch for it, a pattern has to repeat more than once or twice.
constexpr int kLeastGuessedCycles = 4;
// A season that does not show in this many rows is too faint to pass for changes.
constexpr int kScreenedRows = 2048;
constexpr double kClippedDeviations = 4;

// By Schwarz's criterion, the log evidence for a mean at each phase.
double evidence_for_period(const Column& value, const Column& present, int period) {
  Column rest = less_running_mean(value, present, period);
  const double limit = kClippedDeviations * std::sqrt(robust_variance(present * rest.square()));
  rest = present * rest.min(limit).max(-limit);
  Column sums = Column::Zero(period);
  Column counts = Column::Zero(period);
  for (int t = 0; t + period <= rest.size(); t += period) {
    sums += rest.segment(t, period);
    counts += present.segment(t, period);
  }
  const double rows = counts.sum();
  const double total = rest.square().sum();
  if (rows < kLeastGuessedCycles * period || total <= 0) return 0;
  const double between = (sums.square() / counts.max(1)).sum() - square(sums.sum()) / rows;
  return (-rows * std::log(std::max(1 - between / total, 1e-12)) - (period - 1) * std::log(rows)) /
         2;
}

}  // namespace

Column less_running_mean(const Column& value, const Column& weight, int width) {
  const int rows = count_of(value);
  Column rest(rows);
  double sum = 0;
  double count = 0;
  for (int t = 0, begin = 0, end = 0; t < rows; ++t) {
    for (; end < std::clamp(t + (width + 1) / 2, width, rows); ++end) {
      sum += weight[end] * value[end];
      count += weight[end];
    }
    for (; begin < end - width; ++begin) {
      sum -= weight[begin] * value[begin];
      count -= weight[begin];
    }
    rest[t] = value[t] - (count > 1e-9 ? sum / count : value[t]);
  }
  return rest;
}

double robust_variance(const Column& squares) {
  std::vector<double> sample;
  // Not a stride, which could keep to one phase of the season.
  for (int i = 0; i < std::min(count_of(squares), 256); ++i) {
    const int t = static_cast<int>(std::fmod(i * kGoldenRatio, 1.0) * count_of(squares));
    if (squares[t] > 0) sample.push_back(squares[t]);
  }
  return sample.empty() ? 1 : median_of(sample) / kMedianSquare;
}

std::vector<double> guess_periods(const Series& series, double least_evidence) {
  const int rows = std::min(series.size() - series.first, kScreenedRows);
  const Column value = series.value.segment(series.first, rows);
  const Column present =
      series.complete() ? Column::Ones(rows) : Column(series.usable.segment(series.first, rows));
  std::vector<double> periods;
  double best = least_evidence;
  for (const int period : kUsualPeriods) {
    if (rows < kLeastGuessedCycles * period) break;
    const double evidence = evidence_for_period(value, present, period);
    if (evidence <= best) continue;
    best = evidence;
    periods = {static_cast<double>(period)};
  }
  return periods;
}

}  // namespace vsbt
