#include "regimes/count/counts.h"

#include <array>

#include "regimes/count/log_beta.h"

namespace vsbt {
namespace {

constexpr int kTabulated = 256;
// Up to this count a product is quicker than the gamma functions that it stands for.
constexpr int kMostFactors = 32;
// So little dispersion adds nothing to a variance.
constexpr double kNoExcess = 1e-9;

double log_factorial(double count) {
  static const std::array<double, kTabulated> table = [] {
    std::array<double, kTabulated> values{};
    for (int i = 2; i < kTabulated; ++i) values[i] = values[i - 1] + std::log(i);
    return values;
  }();
  return count < kTabulated ? table[static_cast<int>(count)] : log_gamma(count + 1);
}

}  // namespace

double log_count_mass(double count, double mean, double dispersion) {
  const double odds = dispersion * mean;
  if (odds < kNoExcess) {
    return count == 0 ? -mean : count * std::log(mean) - mean - log_factorial(count);
  }
  const double shape = 1 / dispersion;
  const double none = -shape * std::log1p(odds);
  if (count == 0) return none;
  if (count > kMostFactors)
    return none - count * std::log1p(1 / odds) - log_beta(count, shape) - std::log(count);
  const double each = mean / (1 + odds);
  LogProduct factors;
  for (int i = 0; i < count; ++i) factors.multiply(each * (1 + i * dispersion));
  return none + factors.log() - log_factorial(count);
}

double log_success_mass(double successes, double trials, double chance, double dispersion) {
  const double failures = trials - successes;
  if (trials == 1) return std::log(successes > 0 ? chance : 1 - chance);
  const double ways = -std::log(trials + 1) - log_beta(successes + 1, failures + 1);
  if (dispersion * trials < kNoExcess) {
    return ways + successes * std::log(chance) + failures * std::log1p(-chance);
  }
  const double a = chance * (1 / dispersion - 1);
  const double b = (1 - chance) * (1 / dispersion - 1);
  return ways + log_beta(a + successes, b + failures) - log_beta(a, b);
}

Counts::Counts(const Input& input, bool binomial)
    : binomial(binomial),
      value(input.values.col(0)),
      size(binomial ? input.trials : input.exposure),
      ties(input.position) {
  if (size.size() == 0) size = Column::Ones(rows());
  const bool has_regressors = input.regressors.cols() > 0;
  for (int t = 0; t < rows(); ++t) {
    if (std::isnan(value[t]) || (has_regressors && input.regressors.row(t).hasNaN())) leave_out(t);
  }
}

double Counts::log_mass(int t, double rate, double dispersion) const {
  if (!has_value(t)) return 0;
  return binomial ? log_success_mass(value[t], size[t], rate, dispersion)
                  : log_count_mass(value[t], size[t] * rate, dispersion);
}

}  // namespace vsbt
