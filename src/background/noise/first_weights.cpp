#include "background/noise/first_weights.h"

#include <array>

namespace vsbt {
namespace {

// Long enough for a steady median, short enough to follow a change in the noise.
constexpr int kScaleRows = 48;

double median_of_five(const double* x) {
  const double low = std::max(std::min(x[0], x[1]), std::min(x[2], x[3]));
  const double high = std::min(std::max(x[0], x[1]), std::max(x[2], x[3]));
  return std::clamp(x[4], std::min(low, high), std::max(low, high));
}

// Discounts the spikes among rows `rows[first]` to `rows[last - 1]`, which have these `values`.
void discount_spikes(const std::vector<int>& rows, const std::vector<double>& values, int first,
                     int last, const Series& series, Weighting& weighting) {
  const int stride = std::max((last - first) / kScaleRows, 1);
  std::vector<double> steps;
  steps.reserve(2 * kScaleRows);
  for (int i = first + 1; i < last; i += stride) {
    steps.push_back(series.squared_step(rows[i]));
  }
  const double typical = std::max(median_of(steps) / (2 * kMedianSquare), series.variance_floor);
  for (int i = first; i < last; ++i) {
    const double variance = typical / series.precision_at(rows[i]);
    // Few values are far from the next but one on either side, and only those need the median.
    const double back = values[i] - values[std::max(i - 2, 0)];
    const double ahead = values[i] - values[std::min(i + 2, count_of(values) - 1)];
    if (std::max(square(back), square(ahead)) <= kSpikeSquare * variance) continue;
    const double median = median_of_five(&values[std::clamp(i - 2, 0, count_of(values) - 5)]);
    const double squared = square(values[i] - median) / variance;
    if (squared <= kSpikeSquare) continue;
    weighting.weight[rows[i]] *= (kFirstDegrees + 1) / (kFirstDegrees + squared);
    if (weighting.lags.size() > 0) weighting.lags[rows[i]] = median;
  }
}

}  // namespace

Weighting gap_weights(const Series& series, int order) {
  Weighting weighting;
  weighting.weight = series.row_weights();
  if (!series.has_gaps || order == 0) return weighting;
  LogProduct weights;
  for (int t = series.first, gap = 0; t < series.size(); ++t) {
    if (gap > 0 && series.is_usable(t) && t >= series.first + order) {
      weighting.weight[t] /= 1 + gap;
      weights.multiply(1.0 / (1 + gap));
    }
    gap = series.observed[t] ? 0 : gap + 1;
  }
  weighting.log_constant = weights.log() / 2;
  return weighting;
}

Weighting spike_weights(const Series& series, int order, Monitor& monitor) {
  Weighting weighting = gap_weights(series, order);
  weighting.df = kFirstDegrees;
  if (weighting.weight.size() == 0) weighting.weight = Column::Ones(series.size());
  if (order > 0) weighting.lags = series.value;
  std::vector<int> rows;
  std::vector<double> values;
  rows.reserve(series.size());
  values.reserve(series.size());
  for (int t = 0; t < series.size(); ++t) {
    if (!series.observed[t]) continue;
    rows.push_back(t);
    values.push_back(series.value[t]);
  }
  const int count = count_of(rows);
  const int block = std::clamp(count / 256, kScaleRows, 8 * kScaleRows);
  for (int first = 0, last = 0; count >= 5 && first < count; first = last) {
    last = count - first < 2 * block ? count : first + block;
    discount_spikes(rows, values, first, last, series, weighting);
    monitor.tick(10 * block);
  }
  for (int t = series.first + 1; order > 0 && t < series.size(); ++t) {
    if (!series.observed[t]) weighting.lags[t] = weighting.lags[t - 1];
  }
  return weighting;
}

}  // namespace vsbt
