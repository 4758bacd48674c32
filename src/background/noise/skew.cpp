#include "background/noise/skew.h"

namespace vsbt {
namespace {

// Enough to know the correlation within 0.02.
constexpr int kMostRows = 8192;
// A smaller one changes the cost of a cut by less than 1.
constexpr double kLeastCorrelation = 0.1;
constexpr double kStandardErrors = 3;
// A kurtosis of 5, at which Student noise would be chosen if it could be.
constexpr double kHeavyTails = 2;

}  // namespace

double skew_inflation(const Partition& partition) {
  const Design& design = regression_of(partition.objective()).design;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  const int stride = (design.rows() / kMostRows) | 1;
  double rows = 0;
  double levels = 0;
  double spreads = 0;
  double cross = 0;
  double squared_cross = 0;
  for (const Segment& segment : partition.segments()) {
    const GaussGamma& regime = regimes[segment.regime];
    for (int t = segment.begin; t < segment.end; t += stride) {
      if (design.weight(t) == 0) continue;
      const double precision = design.series().precision_at(t);
      const double residual =
          std::sqrt(precision * regime.noise_precision()) * design.residual(t, regime.mean);
      const double level = design.weight(t) / precision * residual;
      const double spread = level * residual - 1;
      rows += 1;
      levels += square(level);
      spreads += square(spread);
      cross += level * spread;
      squared_cross += square(level * spread);
    }
  }
  // A variance floor can bar Student noise from tails that are heavy all the same. Chance gains in
  // the variance are then larger by that of the squares, which is 2 for Gaussian noise.
  const bool barred = !design.terms().student && !partition.objective().settings.student;
  const double tails = barred ? spreads / (2 * rows) : 1;
  if (tails > kHeavyTails) return tails + square(cross) / (levels * spreads);
  if (square(cross) <= square(kStandardErrors) * squared_cross) return 1;
  const double correlation = std::abs(cross) / std::sqrt(levels * spreads);
  return correlation > kLeastCorrelation ? 1 + correlation : 1;
}

}  // namespace vsbt
