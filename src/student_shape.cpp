#include "student_shape.h"

#include <cstdint>
#include <cstring>

namespace vsbt {
namespace {

constexpr int kScaleSteps = 12;
// The residuals come standardised, so a far smaller scale would only be fitting their ties.
constexpr double kWidestRescaling = 4;

}  // namespace

void ResidualHistogram::add(double squared_residual) {
  // The exponent and the first two bits of the mantissa are a logarithm that costs nothing.
  std::uint64_t bits = 0;
  std::memcpy(&bits, &squared_residual, sizeof bits);
  const int bin = std::clamp(static_cast<int>(bits >> 50U) - 4 * (1023 - 8), 0, kBins - 1);
  count_[bin] += 1;
  sum_[bin] += squared_residual;
}

StudentShape ResidualHistogram::best_shape() const {
  Column count(kBins);
  Column mean(kBins);
  int filled = 0;
  for (int bin = 0; bin < kBins; ++bin) {
    if (count_[bin] == 0) continue;
    count[filled] = count_[bin];
    mean[filled++] = sum_[bin] / count_[bin];
  }
  StudentShape best{kStudentDegrees.back(), 1, kImpossible};
  if (filled == 0) return best;
  count.conservativeResize(filled);
  mean.conservativeResize(filled);

  const double rows = count.sum();
  const double squares = (count * mean).sum();
  const double plain = std::max(squares / rows, 1 / kWidestRescaling);
  const double gaussian = -(rows * (kLogTwoPi + std::log(plain)) + squares / plain) / 2;
  for (const double df : kStudentDegrees) {
    double variance = 1;
    for (int step = 0; step < kScaleSteps; ++step) {
      variance = (df + 1) * (count * mean / (df + mean / variance)).sum() / rows;
      variance = std::clamp(variance, 1 / kWidestRescaling, kWidestRescaling);
    }
    const double peak =
        std::lgamma((df + 1) / 2) - std::lgamma(df / 2) - std::log(df * kPi * variance) / 2;
    const double fall = (df + 1) / 2 * (count * (1 + mean / (df * variance)).log()).sum();
    const double gain = rows * peak - fall - gaussian;
    if (gain > best.gain) best = {df, variance, gain};
  }
  return best;
}

}  // namespace vsbt
