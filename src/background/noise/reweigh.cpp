#include "background/noise/reweigh.h"

#include "background/noise/first_weights.h"
#include "background/noise/gap_filter.h"
#include "base/priors.h"

namespace vsbt {
namespace {

// The sum of ln(1 + squared / df) over as many values after row t as there are lags, if that row
// is a spike or not.
double misfit_after(const Design& design, const GaussGamma& regime, GapFilter filter, Column& lags,
                    int t, double prediction, bool is_spike) {
  const Series& series = design.series();
  const int order = design.terms().order;
  int end = t + 1;
  for (int seen = 0; seen < order && end < design.rows(); ++end)
    seen += static_cast<int>(series.observed[end]);
  const Column held = lags.segment(t - order, end - t + order);
  filter.update(t, prediction, is_spike);
  LogProduct misfit;
  for (int next = t + 1; next < end; ++next) {
    prediction = filter.predict(next, regime);
    if (series.is_usable(next)) {
      const double precision = regime.noise_precision() * series.precision_at(next);
      misfit.multiply(1 + precision * square(lags[next] - prediction) /
                              (filter.inflation() * kFirstDegrees));
    }
    filter.update(next, prediction, false);
  }
  lags.segment(t - order, held.size()) = held;
  return misfit.log();
}

// What the next rows gain if they see the prediction of row t in place of its value.
double gain_as_spike(const Design& design, const GaussGamma& regime, const GapFilter& filter,
                     Column& lags, int t, double prediction) {
  if (design.terms().order == 0) return 0;
  return (misfit_after(design, regime, filter, lags, t, prediction, false) -
          misfit_after(design, regime, filter, lags, t, prediction, true)) *
         (kFirstDegrees + 1) / 2;
}

// With room for each scored row that has a missing value among its lags.
FilteredRows rows_after_gaps(const Design& design) {
  FilteredRows filtered;
  if (!design.filters_gaps()) return filtered;
  const Series& series = design.series();
  const int order = design.terms().order;
  filtered.before.assign(design.rows() + 1, 0);
  for (int t = series.first, reach = 0; t < design.rows(); ++t) {
    filtered.before[t + 1] =
        filtered.before[t] + static_cast<int>(t < reach && t >= design.first_scored());
    if (!series.observed[t]) reach = t + order + 1;
  }
  filtered.shifts.resize(order, filtered.before.back());
  filtered.inflation.resize(filtered.before.back());
  return filtered;
}

// Fills in the lags and the weights of gaps. Returns the squared standardised residuals, negated
// for the outliers that later rows do not clearly carry on.
Column filter_rows(const Partition& partition, const std::vector<GaussGamma>& regimes, bool student,
                   Weighting& weighting) {
  const Regression& family = regression_of(partition.objective());
  const Design& design = family.design;
  const Series& series = design.series();
  const int order = design.terms().order;
  const double df = design.weighting().df;
  const DataScale& scale = family.regime.scale();
  Column squared = Column::Zero(design.rows());
  Column& lags = weighting.lags;
  FilteredRows& filtered = weighting.filtered = rows_after_gaps(design);
  GapFilter filter(design, std::clamp(2 * scale.step_noise, 0.0, scale.spread), lags);
  for (int t = series.first; t < design.first_scored(); ++t) filter.update(t, 0, false);
  LogProduct inflations;
  for (const Segment& segment : partition.segments()) {
    const GaussGamma& regime = regimes[segment.regime];
    const double precision = regime.noise_precision();
    for (int t = std::max(segment.begin, design.first_scored()); t < segment.end; ++t) {
      partition.objective().monitor.tick(design.coefficients());
      const double prediction = filter.predict(t, regime);
      const bool is_filtered = filtered.has(t);
      if (is_filtered) {
        filtered.shifts.col(filtered.before[t]) = lags.segment(t - order, order).reverse();
        filtered.inflation[filtered.before[t]] = filter.inflation();
        weighting.weight[t] /= filter.inflation();
        if (series.is_usable(t)) inflations.multiply(filter.inflation());
      }
      squared[t] = weighting.weight[t] * precision * square(series.value[t] - prediction);
      bool is_spike = false;
      if (student && squared[t] > kSpikeSquare) {
        const double gain = gain_as_spike(design, regime, filter, lags, t, prediction);
        if (gain > -kSpikeCost) squared[t] = -squared[t];
        is_spike = gain > kSpikeCost;
        if (is_spike) weighting.log_constant -= kSpikeCost;
      }
      filter.update(t, prediction, is_spike);
      if (is_filtered && series.is_usable(t) && std::isfinite(df) && !is_spike)
        filter.widen((df + std::abs(squared[t])) / (df + 1));
    }
  }
  for (int t = design.first_scored(); filtered.any_in(t, design.rows()); ++t) {
    if (filtered.has(t))
      filtered.shifts.col(filtered.before[t]) -= lags.segment(t - order, order).reverse().matrix();
  }
  weighting.log_constant -= inflations.log() / 2;
  return squared;
}

}  // namespace

// With A = (df + 1) / 2, a row of weight w adds to the bound
// ln(Gamma(A) / Gamma(df / 2)) + (df / 2) ln(df / 2) - A ln A + A + A ln w - df w / 2.
void apply_student(const Series& series, int first, const Column& squared, Weighting& weighting) {
  ResidualHistogram histogram;
  for (int t = first; t < series.size(); ++t) {
    if (series.is_usable(t)) histogram.add(std::abs(squared[t]), squared[t] < 0);
  }
  const StudentShape shape = histogram.best_shape();
  const double half = shape.df / 2;
  const double power = half + 0.5;
  const double each = log_gamma(power) - log_gamma(half) + half * std::log(half) -
                      power * std::log(power) + power + std::log1p(-shape.outlier_share);
  const double peak = shape.log_peak();
  LogProduct weights;
  double sum = 0;
  for (int t = first; t < series.size(); ++t) {
    if (!series.is_usable(t)) continue;
    const double size = std::abs(squared[t]);
    if (squared[t] < 0 && shape.outlier_share > 0 &&
        shape.log_outlier(size) > peak - power * std::log1p(size / (shape.df * shape.variance))) {
      // This weight makes the row an ordinary one to its regime; the constant swaps the densities.
      weighting.weight[t] *= shape.variance / size;
      sum += shape.log_outlier(size) + (kLogTwoPi + std::log(shape.variance) + 1) / 2;
      continue;
    }
    const double weight = (shape.df + 1) * shape.variance / (shape.df * shape.variance + size);
    weighting.weight[t] *= weight;
    weights.multiply(weight);
    sum += each - half * weight;
  }
  weighting.df = shape.df;
  weighting.outlier_share = shape.outlier_share;
  weighting.log_constant += sum + power * weights.log() + shape.log_prior;
}

Weighting reweigh(const Partition& partition, const std::vector<GaussGamma>& regimes,
                  bool student) {
  const Design& design = regression_of(partition.objective()).design;
  const Series& series = design.series();
  Weighting weighting;
  weighting.weight = series.row_weights();
  if (weighting.weight.size() == 0) weighting.weight = Column::Ones(design.rows());
  if (design.terms().order > 0) weighting.lags = series.value;
  const Column squared = filter_rows(partition, regimes, student, weighting);
  if (student) apply_student(series, design.first_scored(), squared, weighting);
  return weighting;
}

StudentShape residual_shape(const Partition& partition) {
  const Design& design = regression_of(partition.objective()).design;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  ResidualHistogram histogram;
  for (const Segment& segment : partition.segments()) {
    const GaussGamma& regime = regimes[segment.regime];
    const double precision = regime.noise_precision();
    for (int t = segment.begin; t < segment.end; ++t) {
      const double weight = design.weight(t);
      if (weight == 0) continue;
      const double squared = weight * precision * square(design.residual(t, regime.mean));
      histogram.add(squared, squared > kSpikeSquare);
      partition.objective().monitor.tick(design.coefficients());
    }
  }
  return histogram.best_shape();
}

}  // namespace vsbt
