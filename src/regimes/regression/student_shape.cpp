#include "regimes/regression/student_shape.h"

#include <cstdint>
#include <cstring>

#include "base/priors.h"

namespace vsbt {
namespace {

constexpr int kScaleSteps = 12;
// The residuals come standardised, so a far smaller scale would only be fitting their ties.
constexpr double kWidestRescaling = 4;

// `tame` counts the rows of each bin that are not outliers.
double fit_variance(const Column& tame, const Column& mean, double df) {
  double variance = 1;
  for (int step = 0; step < kScaleSteps; ++step) {
    variance = (df + 1) * (tame * mean / (df + mean / variance)).sum() / std::max(tame.sum(), 1.0);
    variance = std::clamp(variance, 1 / kWidestRescaling, kWidestRescaling);
  }
  return variance;
}

}  // namespace

double StudentShape::log_peak() const {
  return log_gamma((df + 1) / 2) - log_gamma(df / 2) - std::log(df * kPi * variance) / 2 +
         std::log1p(-outlier_share);
}

double StudentShape::log_outlier(double squared) const {
  return std::log(outlier_share * std::sqrt(kOutlierSquare) / (kPi * (kOutlierSquare + squared)));
}

void ResidualHistogram::add(double squared_residual, bool may_be_outlier) {
  // The exponent and the first two bits of the mantissa are a logarithm that costs nothing.
  std::uint64_t bits = 0;
  std::memcpy(&bits, &squared_residual, sizeof bits);
  const int bin = std::clamp(static_cast<int>(bits >> 50U) - 4 * (1023 - 8), 0, kBins - 1) +
                  (may_be_outlier ? kBins : 0);
  count_[bin] += 1;
  sum_[bin] += squared_residual;
}

StudentShape ResidualHistogram::best_shape() const {
  Column count(2 * kBins);
  Column mean(2 * kBins);
  int filled = 0;
  int first_outliers = 0;
  for (int bin = 0; bin < 2 * kBins; ++bin) {
    if (bin == kBins) first_outliers = filled;
    if (count_[bin] == 0) continue;
    count[filled] = count_[bin];
    mean[filled++] = sum_[bin] / count_[bin];
  }
  StudentShape best{kStudentDegrees.back(), 1, 0, kImpossible, 0};
  if (filled == 0) return best;
  count.conservativeResize(filled);
  mean.conservativeResize(filled);

  const double rows = count.sum();
  const double squares = (count * mean).sum();
  const double plain = std::max(squares / rows, 1 / kWidestRescaling);
  const double gaussian = -(rows * (kLogTwoPi + std::log(plain)) + squares / plain) / 2;
  const double far = (mean > kOutlierSquare).select(count, 0).tail(filled - first_outliers).sum();
  for (int i = 0; i < count_of(kStudentDegrees); ++i) {
    StudentShape shape{kStudentDegrees[i], 1, far / (rows + 1), -gaussian,
                       std::log(kDegreesPrior[i])};
    Column tame = count;
    const double peak = shape.log_peak();
    for (int bin = first_outliers; far > 0 && bin < filled; ++bin) {
      if (shape.log_outlier(mean[bin]) >
          peak - (shape.df + 1) / 2 * std::log1p(mean[bin] / shape.df)) {
        tame[bin] = 0;
      }
    }
    shape.outlier_share = (rows - tame.sum()) / (rows + 1);
    shape.variance = fit_variance(tame, mean, shape.df);
    shape.gain +=
        tame.sum() * shape.log_peak() -
        (shape.df + 1) / 2 * (tame * (1 + mean / (shape.df * shape.variance)).log()).sum();
    for (int bin = first_outliers; bin < filled; ++bin) {
      if (tame[bin] == 0) shape.gain += count[bin] * shape.log_outlier(mean[bin]);
    }
    if (shape.gain + shape.log_prior > best.gain + best.log_prior) best = shape;
  }
  return best;
}

}  // namespace vsbt
