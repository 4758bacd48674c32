#include "regimes/regression/data_scale.h"

#include "regimes/regression/elimination.h"
#include "regimes/regression/gauss_gamma.h"
#include "regimes/regression/variance_floor.h"

namespace vsbt {
namespace {

// The median of this many stretches is within a tenth of the noise variance.
constexpr int kMostStretches = 48;
// The median of this many squared steps errs by about 30%, well within the factor of 2 it is given.
constexpr int kSampledSteps = 64;

// The least squares residual variance, skipping collinear columns. Overwrites `statistics`.
double residual_variance(Statistics& statistics, int coefficients, double floor) {
  double freedom = row_count(statistics);
  double* column = statistics.data() + 1;
  for (int size = coefficients + 1; size > 1; --size) {
    const bool informative = *column > (size > coefficients ? 0 : floor);
    column = eliminate(column, size, informative ? 1 / *column : 0);
    freedom -= static_cast<double>(informative);
  }
  return freedom >= 1 ? *column / freedom : 0;
}

// The statistics of short stretches all over the series, few of which hold a change or a spike.
std::vector<Statistics> short_stretches(const Design& design, const StatisticsTable& table) {
  const int rows = design.rows() - design.first_scored();
  const double sparsity = static_cast<double>(design.rows()) / design.series().usable_rows();
  // 16 degrees of freedom keep the median of the variances within 5% of their mean.
  const double wanted = std::min(16.0, rows / 3.0 + 1) + design.coefficients();
  const int length = static_cast<int>(std::clamp<double>(wanted * sparsity, 1, std::max(rows, 1)));
  std::vector<Statistics> stretches(std::clamp(rows / length, 1, kMostStretches));
  for (int i = 0; i < count_of(stretches); ++i) {
    const int begin = design.first_scored() + rows / count_of(stretches) * i;
    stretches[i] = table.range(begin, std::min(begin + length, design.rows()));
  }
  return stretches;
}

// Noiseless stretches say nothing about the noise elsewhere, and a noisy one between two of them is
// a bare step.
double typical_noise(const std::vector<double>& variances, double floor) {
  const int count = count_of(variances);
  const auto noisy = [&](int i) { return i >= 0 && i < count && variances[i] > floor; };
  std::vector<double> kept;
  for (int i = 0; i < count; ++i) {
    if (noisy(i) && (count < 3 || noisy(i - 1) || noisy(i + 1))) kept.push_back(variances[i]);
  }
  return kept.empty() ? floor : median_of(kept);
}

// Where changes are so close that most stretches hold one, single steps still show the noise. A
// step's variance is at least the noise's; twice the estimate leaves room for its error.
double noise_ceiling(const Series& series) {
  std::vector<double> steps;
  steps.reserve(2 * kSampledSteps);
  for (int t = 1; t < series.size(); t += std::max(series.size() / kSampledSteps, 1)) {
    const double step = series.squared_step(t);
    if (step != 0 && series.observed[t]) steps.push_back(step);
  }
  return steps.empty() ? kInfinity : 2 * median_of(steps) / kMedianSquare;
}

// One regression on the lags within all the stretches, each weighted by its own precision. The
// stretches have been through residual_variance(), so they hold the factors of their scatter.
Vector typical_ar(const Design& design, const std::vector<Statistics>& stretches,
                  const std::vector<double>& variances, double floor) {
  const int order = design.terms().order;
  Matrix precision = Matrix::Identity(order, order) / kLagVariance;
  Vector target = Vector::Zero(order);
  for (int i = 0; i < count_of(stretches); ++i) {
    const double* column = stretches[i].data() + 1;
    for (int j = 0, lag = -design.terms().first_lag(); lag < order; ++j, ++lag) {
      const int size = design.coefficients() + 1 - j;
      if (lag >= 0 && *column > floor && variances[i] > floor) {
        const Eigen::Map<const Vector> factor(column, order - lag);
        const double weight = 1 / (*column * variances[i]);
        precision.bottomRightCorner(order - lag, order - lag) +=
            weight * factor.lazyProduct(factor.transpose());
        target.tail(order - lag) += weight * column[size - 1] * factor;
      }
      column += size;
    }
  }
  const GaussGamma solver(target, precision, 1, 1);
  return solver.whitening.transpose().lazyProduct(Vector(solver.whitening.lazyProduct(target)));
}

}  // namespace

DataScale measure_scale(const Design& design, const StatisticsTable& table) {
  const Statistics all = table.range(0, design.rows());
  const double squares = all[design.sums_size() - 1];
  const double arithmetic_floor = kRelativeFloor * std::max(squares, 1.0);
  DataScale scale{};
  scale.variance_floor = std::max(arithmetic_floor, design.series().variance_floor);
  scale.centre = design.level(all);
  const double mean_square = total_weight(all) > 0 ? squares / total_weight(all) : 0;
  scale.spread = std::max(mean_square - square(scale.centre) + design.series().hidden_spread,
                          scale.variance_floor);
  std::vector<Statistics> stretches = short_stretches(design, table);
  std::vector<double> variances;
  variances.reserve(stretches.size());
  for (Statistics& stretch : stretches) {
    variances.push_back(residual_variance(stretch, design.coefficients(), arithmetic_floor));
  }
  const double ceiling = noise_ceiling(design.series());
  scale.step_noise = ceiling / 4;
  const double typical = std::min(typical_noise(variances, arithmetic_floor), ceiling);
  scale.noise = std::max(typical, scale.variance_floor);
  scale.ar = typical_ar(design, stretches, variances, arithmetic_floor);
  return scale;
}

}  // namespace vsbt
