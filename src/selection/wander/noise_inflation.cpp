#include "selection/wander/noise_inflation.h"

namespace vsbt {
namespace {

// Beyond this factor it is the changes themselves that make the squares vary.
constexpr double kMostInflation = 3;

// Cycles further apart than this add little.
constexpr int kMostCycles = 12;

// A season that slowly changes shape leaves errors that are correlated from cycle to cycle, by r_k
// at k cycles. A sum of their squares then varies 1 + 2 sum r_k^2 times as much.
double seasonal_inflation(const Series& errors, const Background& background) {
  const Column standard = errors.value * errors.precision.sqrt();
  double most = 0;
  for (const double period : background.periods()) {
    double sum = 0;
    for (int cycles = 1; cycles <= kMostCycles && errors.position.size() == 0; ++cycles) {
      const int pairs = errors.size() - static_cast<int>(std::lround(cycles * period));
      if (pairs > 0) sum += square((standard.head(pairs) * standard.tail(pairs)).sum());
    }
    most = std::max(most, sum / std::max(square(standard.square().sum()), 1e-300));
  }
  return 1 + 2 * most;
}

}  // namespace

double noise_inflation(const Series& errors, const Background& background) {
  const Column squares = errors.usable * errors.precision * errors.value.square();
  const double kurtosis =
      errors.usable.sum() * squares.square().sum() / std::max(square(squares.sum()), 1e-300);
  return std::clamp((kurtosis - 1) / 2 * seasonal_inflation(errors, background), 1.0,
                    kMostInflation);
}

}  // namespace vsbt
