#include "background/noise/first_weights.h"

#include <array>

namespace vsbt {
namespace {

// Long enough for a steady median, short enough to follow a change in the noise.
constexpr int kScaleRows = 48;

// Enough steps, and rounds of reweighing them, for slopes that leave little but the noise.
constexpr int kSampledRegressorSteps = 256;
constexpr int kSlopeRounds = 6;

// Discounts the spikes among rows `rows[first]` to `rows[last - 1]`, which have these `values`.
void discount_spikes(const std::vector<int>& rows, const std::vector<double>& values, int first,
                     int last, const Series& series, Weighting& weighting) {
  const int stride = std::max((last - first) / kScaleRows, 1);
  std::vector<double> steps;
  steps.reserve(2 * kScaleRows);
  for (int i = first + 1; i < last; i += stride) {
    const double variance = 1 / series.precision_at(rows[i]) + 1 / series.precision_at(rows[i - 1]);
    steps.push_back(2 * square(values[i] - values[i - 1]) / variance);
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
    if (weighting.lags.size() > 0) weighting.lags[rows[i]] += median - values[i];
  }
}

}  // namespace

Column regressors_effect(const Series& series) {
  const int count = static_cast<int>(series.regressors.cols());
  if (count == 0) return {};
  std::vector<int> rows;
  for (int t = 1; t < series.size(); t += std::max(series.size() / kSampledRegressorSteps, 1) | 1) {
    if (series.is_usable(t) && series.is_usable(t - 1)) rows.push_back(t);
  }
  if (count_of(rows) <= 2 * count) return {};
  Matrix moves(count_of(rows), count);
  Vector steps(count_of(rows));
  for (int i = 0; i < count_of(rows); ++i) {
    moves.row(i) = series.regressors.row(rows[i]) - series.regressors.row(rows[i] - 1);
    steps[i] = series.value[rows[i]] - series.value[rows[i] - 1];
  }
  Vector slopes = Vector::Zero(count);
  for (int round = 0; round < kSlopeRounds; ++round) {
    const Column squares = (steps - moves.lazyProduct(slopes)).array().square();
    std::vector<double> sample(squares.data(), squares.data() + squares.size());
    const double scale = kFirstDegrees * median_of(sample) / kMedianSquare;
    if (!(scale > 0)) break;
    const Vector weight = (scale / (scale + squares)).matrix();
    // A step for each slope in turn, which collinear regressors do not upset.
    for (int j = 0; j < count; ++j) {
      const Vector pull = weight.cwiseProduct(moves.col(j));
      const double information = pull.dot(moves.col(j));
      if (information > 0) slopes[j] += pull.dot(steps - moves.lazyProduct(slopes)) / information;
    }
  }
  return series.regressors.lazyProduct(slopes).array();
}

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
  const Column effect = regressors_effect(series);
  std::vector<int> rows;
  std::vector<double> values;
  rows.reserve(series.size());
  values.reserve(series.size());
  for (int t = 0; t < series.size(); ++t) {
    if (!series.is_usable(t)) continue;
    rows.push_back(t);
    values.push_back(series.value[t] - (effect.size() > 0 ? effect[t] : 0));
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
