#include "data_scale.h"

namespace vsbt {
namespace {

// The median of this many stretches is within a tenth of the noise variance.
constexpr int kMostStretches = 48;

// The least squares residual variance, skipping collinear columns. Overwrites `statistics`.
double residual_variance(Statistics& statistics, int coefficients, double floor) {
  double freedom = row_count(statistics);
  double* column = statistics.data() + 1;
  for (int size = coefficients + 1; size > 1; --size) {
    const bool informative = *column > (size > coefficients ? 0 : floor);
    column = eliminate(column, size, informative ? *column : kInfinity);
    freedom -= static_cast<double>(informative);
  }
  return freedom >= 1 ? *column / freedom : 0;
}

// The median over short stretches, since few of them hold a change or a spike. Noiseless ones say
// nothing about the noise elsewhere, and a noisy one between two of them is a bare step.
double typical_noise(const Design& design, const StatisticsTable& table, double floor) {
  const int rows = design.rows() - design.first_scored();
  const double sparsity = static_cast<double>(design.rows()) / design.series().usable_rows();
  // 16 degrees of freedom keep the median of the variances within 5% of their mean.
  const double wanted = std::min(16.0, rows / 3.0 + 1) + design.coefficients();
  const int length = static_cast<int>(std::clamp<double>(wanted * sparsity, 1, std::max(rows, 1)));
  const int stretches = std::clamp(rows / length, 1, kMostStretches);
  std::vector<double> variances;
  Statistics statistics(design.statistics_size());
  for (int i = 0; i < stretches; ++i) {
    const int begin = design.first_scored() + rows / stretches * i;
    table.fill(begin, std::min(begin + length, design.rows()), statistics);
    variances.push_back(residual_variance(statistics, design.coefficients(), floor));
  }
  const auto noisy = [&](int i) { return i >= 0 && i < stretches && variances[i] > floor; };
  std::vector<double> kept;
  for (int i = 0; i < stretches; ++i) {
    if (noisy(i) && (stretches < 3 || noisy(i - 1) || noisy(i + 1))) kept.push_back(variances[i]);
  }
  return kept.empty() ? floor : median_of(kept);
}

}  // namespace

DataScale measure_scale(const Design& design, const StatisticsTable& table) {
  const Statistics all = table.range(0, design.rows());
  const double squares = all[all.size() - 1];
  const double arithmetic_floor = kRelativeFloor * std::max(squares, 1.0);
  DataScale scale{};
  scale.variance_floor = std::max(arithmetic_floor, design.series().variance_floor);
  scale.centre = design.level(all);
  const double mean_square = total_weight(all) > 0 ? squares / total_weight(all) : 0;
  scale.spread = std::max(mean_square - square(scale.centre), scale.variance_floor);
  scale.noise = std::max(typical_noise(design, table, arithmetic_floor), scale.variance_floor);
  return scale;
}

}  // namespace vsbt
