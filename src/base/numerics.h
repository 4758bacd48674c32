// Array types and special functions shared by the whole core.
#ifndef VSBT_BASE_NUMERICS_H_
#define VSBT_BASE_NUMERICS_H_

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace vsbt {

using Column = Eigen::ArrayXd;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

constexpr double kPi = 3.14159265358979323846;
constexpr double kLogTwoPi = 1.83787706640934548356;
// No number is worse approximated by fractions, so its multiples follow no period.
constexpr double kGoldenRatio = 0.6180339887498949;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();
// The log probability of what cannot be. It is finite, so that differences are never NaN.
constexpr double kImpossible = -1e100;
// exp(-40) is below the precision of a double beside 1.
constexpr double kNegligibleLog = -40;

// The median of a squared standard normal.
constexpr double kMedianSquare = 0.455;

template <typename Container>
int count_of(const Container& items) {
  return static_cast<int>(items.size());
}

inline double square(double x) { return x * x; }

// ln(1 + x) for x from 0 to 1, most of which are tiny.
inline double log_one_plus(double x) { return x < 1e-8 ? x : std::log1p(x); }

// Arithmetic on subnormal numbers is slow, so what is far too small to matter becomes 0.
inline double exp_or_zero(double x) { return x > -150 ? std::exp(x) : 0; }

// ln(exp(a) + exp(b))
inline double log_add(double a, double b) {
  const double high = std::max(a, b);
  const double gap = std::min(a, b) - high;
  return gap > kNegligibleLog ? high + std::log1p(std::exp(gap)) : high;
}

inline double chance_of(double log_odds) { return std::exp(-log_add(0, -log_odds)); }

// For x > 0, as `digamma()` is. The standard one sets a global, which threads must not.
inline double log_gamma(double x) {
  double shift = 1;
  while (x < 10) shift *= x++;
  const double r = 1 / (x * x);
  const double tail =
      1.0 / 12 -
      r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r * (1.0 / 1188 - r * 691 / 360360))));
  return (x - 0.5) * std::log(x) - x + kLogTwoPi / 2 + tail / x -
         (shift == 1 ? 0 : std::log(shift));
}

// By recurrence up to 10, then the asymptotic series.
inline double digamma(double x) {
  double shift = 0;
  while (x < 10) {
    shift -= 1 / x;
    x += 1;
  }
  const double r = 1 / (x * x);
  const double tail =
      r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r * (1.0 / 240 - r / 132))));
  return shift + std::log(x) - 0.5 / x - tail;
}

// A rise in the log evidence of so many rows that could not decide between models. It grows as the
// noise in their scores does, and then as the bias of fixed weights does.
inline double negligible_rise(int rows) { return std::max(0.02 * std::sqrt(rows), 5e-4 * rows); }

// Fits that take turns stop at a round that gains less: odds of 1.6, which decide nothing.
inline double least_round_rise(int rows) { return std::max(0.5, negligible_rise(rows)); }

// The steps within such a round add up, so each is followed further.
constexpr double kLeastStepRise = 0.1;

// The lower median. Reorders `values`, which must not be empty.
inline double median_of(std::vector<double>& values) {
  const auto middle = values.begin() + (count_of(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

inline double median_of_five(const double* x) {
  const double low = std::max(std::min(x[0], x[1]), std::min(x[2], x[3]));
  const double high = std::min(std::max(x[0], x[1]), std::max(x[2], x[3]));
  return std::clamp(x[4], std::min(low, high), std::max(low, high));
}

// A sum of logarithms that takes one only when the running product nears the end of its range.
class LogProduct {
 public:
  void multiply(double factor) {
    product_ *= factor;
    if (product_ < 1e-100 || product_ > 1e100) {
      sum_ += std::log(product_);
      product_ = 1;
    }
  }
  double log() const { return sum_ + std::log(product_); }

 private:
  double product_ = 1;
  double sum_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_BASE_NUMERICS_H_
