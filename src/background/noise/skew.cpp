#include "background/noise/skew.h"

namespace vsbt {
namespace {

// Enough to know the correlation within 0.02.
constexpr int kMostRows = 8192;
// A smaller one changes the cost of a cut by less than 1.
constexpr double kLeastCorrelation = 0.1;
constexpr double kSkewErrors = 3;

// The scores for the level and for the spread: their sums of squares and of products.
struct Scores {
  double rows = 0;
  double levels = 0;
  double spreads = 0;
  double cross = 0;
  double squared_cross = 0;
};

Scores scores_of(const Partition& partition) {
  const Design& design = regression_of(partition.objective()).design;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  const int stride = (design.rows() / kMostRows) | 1;
  Scores sums;
  for (const Segment& segment : partition.segments()) {
    const GaussGamma& regime = regimes[segment.regime];
    for (int t = segment.begin; t < segment.end; t += stride) {
      if (design.weight(t) == 0) continue;
      const double precision = design.precision_at(t);
      const double residual =
          std::sqrt(precision * regime.noise_precision()) * design.residual(t, regime.mean);
      const double level = design.weight(t) / precision * residual;
      const double spread = level * residual - 1;
      sums.rows += 1;
      sums.levels += square(level);
      sums.spreads += square(spread);
      sums.cross += level * spread;
      sums.squared_cross += square(level * spread);
    }
  }
  return sums;
}

}  // namespace

double tail_inflation(const Partition& partition) {
  const auto [rows, levels, spreads, cross, squared_cross] = scores_of(partition);
  return std::max(spreads / (2 * rows), 1.0) + square(cross) / std::max(levels * spreads, 1e-300);
}

double skew_inflation(const Partition& partition) {
  const auto [rows, levels, spreads, cross, squared_cross] = scores_of(partition);
  if (square(cross) <= square(kSkewErrors) * squared_cross) return 1;
  const double correlation = std::abs(cross) / std::sqrt(levels * spreads);
  return correlation > kLeastCorrelation ? 1 + correlation : 1;
}

}  // namespace vsbt
