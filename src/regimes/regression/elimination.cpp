#include "regimes/regression/elimination.h"

#include <array>
#include <utility>

namespace vsbt {
namespace {

// A level, a trend, eight lags, two waves and the value.
constexpr int kWidestUnrolled = 15;

// The columns are so short that loops cost more than their sums, so each size has its own code.
template <int kSize>
void subtract_products(const double* __restrict column, int size, double inverse,
                       double* __restrict out) {
  if constexpr (kSize > 0) size = kSize;
#pragma GCC unroll 16
  for (int j = 1; j < (kSize > 0 ? kSize : size); ++j) {
    const double factor = column[j] * inverse;
#pragma GCC unroll 16
    for (int i = j; i < size; ++i) *out++ -= factor * column[i];
  }
}

template <int... kSizes>
constexpr auto code_by_size(std::integer_sequence<int, kSizes...> /*sizes*/) {
  return std::array{&subtract_products<kSizes>...};
}

}  // namespace

double* eliminate(double* column, int size, double inverse) {
  static constexpr auto kCode =
      code_by_size(std::make_integer_sequence<int, kWidestUnrolled + 1>());
  kCode[size > kWidestUnrolled ? 0 : size](column, size, inverse, column + size);
  return column + size;
}

}  // namespace vsbt
