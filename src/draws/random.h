// Random numbers that are the same on any machine, and cost a fraction of R's.
#ifndef VSBT_DRAWS_RANDOM_H_
#define VSBT_DRAWS_RANDOM_H_

#include <cstdint>
#include <random>
#include <utility>

#include "base/numerics.h"

namespace vsbt {

// The standard fixes its generators but not its distributions.
class Random {
 public:
  explicit Random(std::uint64_t seed) : bits_(seed) {}

  // Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(bits_() >> 12U) + 0.5) * 0x1p-52; }

  // Marsaglia's polar method, which gives two at a time.
  double normal() {
    if (std::exchange(has_spare_, false)) return spare_;
    for (;;) {
      const std::uint64_t bits = bits_();
      const double x = (static_cast<double>(bits >> 32U) + 0.5) * 0x1p-31 - 1;
      const double y = (static_cast<double>(bits & 0xFFFFFFFFU) + 0.5) * 0x1p-31 - 1;
      const double radius = x * x + y * y;
      if (radius >= 1) continue;
      const double scale = std::sqrt(-2 * std::log(radius) / radius);
      spare_ = y * scale;
      has_spare_ = true;
      return x * scale;
    }
  }

  // A variance over its estimate, which has `df` of 2 or more: df over a chi-squared, by the method
  // of Marsaglia and Tsang (2000).
  double variance_ratio(double df) {
    if (df == kInfinity) return 1;
    const double shape = df / 2 - 1.0 / 3;
    for (;;) {
      const double z = normal();
      const double root = 1 + z / std::sqrt(9 * shape);
      const double cube = root * root * root;
      if (cube > 0 && std::log(uniform()) < z * z / 2 + shape * (1 - cube + std::log(cube)))
        return df / (2 * shape * cube);
    }
  }

  // One from each of so many equal parts of (0, 1), in random order.
  Column stratified(int count) {
    Column numbers(count);
    for (int i = 0; i < count; ++i) {
      numbers[i] = (i + uniform()) / count;
      std::swap(numbers[i], numbers[static_cast<int>(uniform() * (i + 1))]);
    }
    return numbers;
  }

 private:
  std::mt19937_64 bits_;
  double spare_ = 0;
  bool has_spare_ = false;
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_RANDOM_H_
