// The cosines and sines of some harmonics of one period, row by row.
#ifndef VSBT_BACKGROUND_COUNT_WAVE_TABLE_H_
#define VSBT_BACKGROUND_COUNT_WAVE_TABLE_H_

#include "base/input.h"

namespace vsbt {

struct Overtone {
  // At two rows a cycle the sine vanishes.
  int columns() const { return 2 * number == period ? 1 : 2; }

  double period;
  int number;
};

class WaveTable {
 public:
  // `waves` have one period, and rising numbers.
  WaveTable(const Input& input, std::vector<Overtone> waves);

  // Writes the columns of row t, and returns their end.
  double* fill(int t, double* out) const {
    if (cycle_.size() == 0) return compute(t, out);
    return std::copy_n(cycle_.col(t % cycle_.cols()).data(), cycle_.rows(), out);
  }

 private:
  double* compute(int t, double* out) const;

  const Input* input_;
  std::vector<Overtone> waves_;
  Matrix cycle_;  // The rows until they repeat. Empty if those are too many.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_WAVE_TABLE_H_
