#include "background/noise/reweigh.h"

#include "background/noise/first_weights.h"
#include "base/priors.h"

namespace vsbt {
namespace {

// An explosive regime would overflow across a long gap.
constexpr double kMostInflation = 1e12;

// The covariance of the errors in the lags, in units of the noise, as gaps pass through them.
class LagErrors {
 public:
  explicit LagErrors(int order) : covariance_(Matrix::Zero(order, order)), shared_(order) {}

  // Moves on by one row. Returns the variance of its prediction's error.
  double advance(const Eigen::Ref<const Vector>& ar, bool observed) {
    const int order = count_of(ar);
    if (order == 0 || (observed && rows_affected_ == 0)) return 1;
    shared_ = covariance_.lazyProduct(ar);
    const double inflation = 1 + std::max(ar.dot(shared_), 0.0);
    for (int j = order - 1; j > 0; --j) {
      for (int i = order - 1; i > 0; --i) covariance_(i, j) = covariance_(i - 1, j - 1);
    }
    for (int j = 1; j < order; ++j) {
      covariance_(0, j) = covariance_(j, 0) = observed ? 0 : shared_[j - 1];
    }
    covariance_(0, 0) = observed ? 0 : inflation;
    if (inflation > kMostInflation) covariance_ *= kMostInflation / inflation;
    rows_affected_ = observed ? rows_affected_ - 1 : order;
    return inflation;
  }

 private:
  Matrix covariance_;
  Vector shared_;
  int rows_affected_ = 0;
};

// What the next rows gain if they see the prediction of row t in place of its value.
double gain_as_spike(const Design& design, const GaussGamma& regime, const Column& lags, int t,
                     double residual) {
  double gain = 0;
  for (int lag = 1; lag <= design.terms().order && t + lag < design.rows(); ++lag) {
    if (!design.series().is_usable(t + lag)) continue;
    const double carried = lags[t + lag] - design.predict(t + lag, regime.mean, lags);
    const double ignored = carried + regime.mean[design.terms().first_lag() + lag - 1] * residual;
    const double floor =
        kFirstDegrees / (regime.noise_precision() * design.series().precision_at(t + lag));
    gain += std::log((floor + square(carried)) / (floor + square(ignored)));
  }
  return gain * (kFirstDegrees + 1) / 2;
}

// Fills in the lags and the weights of gaps. Returns the squared standardised residuals, negated
// for the outliers that later rows do not clearly carry on.
Column filter_rows(const Partition& partition, bool student, Weighting& weighting) {
  const Design& design = regression_of(partition.objective()).design;
  const Series& series = design.series();
  const int order = design.terms().order;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  const double farthest = series.complete() ? 0 : 2 * series.value.abs().maxCoeff();
  Column squared = Column::Zero(design.rows());
  Column& lags = weighting.lags;
  LagErrors errors(order);
  LogProduct inflations;
  for (const Segment& segment : partition.segments()) {
    const GaussGamma& regime = regimes[segment.regime];
    const double precision = regime.noise_precision();
    const auto ar = regime.mean.segment(design.terms().first_lag(), order);
    for (int t = std::max(segment.begin, design.first_scored()); t < segment.end; ++t) {
      partition.objective().monitor.tick(design.coefficients());
      const double prediction = design.predict(t, regime.mean, lags);
      if (!series.complete()) {
        const double inflation = errors.advance(ar, series.observed[t]);
        if (order > 0 && !series.observed[t]) lags[t] = std::clamp(prediction, -farthest, farthest);
        if (!series.is_usable(t)) continue;
        weighting.weight[t] /= inflation;
        inflations.multiply(inflation);
      }
      const double residual = series.value[t] - prediction;
      squared[t] = weighting.weight[t] * precision * square(residual);
      if (!student || squared[t] <= kSpikeSquare) continue;
      const double gain = gain_as_spike(design, regime, lags, t, residual);
      if (gain > -kSpikeCost) squared[t] = -squared[t];
      if (gain > kSpikeCost) {
        lags[t] = prediction;
        weighting.log_constant -= kSpikeCost;
      }
    }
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
  const double each = std::lgamma(power) - std::lgamma(half) + half * std::log(half) -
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

Weighting reweigh(const Partition& partition, bool student) {
  const Design& design = regression_of(partition.objective()).design;
  const Series& series = design.series();
  Weighting weighting;
  weighting.weight = series.row_weights();
  if (weighting.weight.size() == 0) weighting.weight = Column::Ones(design.rows());
  if (design.terms().order > 0) weighting.lags = series.value;
  const Column squared = filter_rows(partition, student, weighting);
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
