// The series as the engine sees it. Rows count from 0, ranges are [begin, end), and a cut at c
// lies between rows c - 1 and c, so it equals the change's index in R.
#ifndef VSBT_SERIES_H_
#define VSBT_SERIES_H_

#include <vector>

#include "numerics.h"

namespace vsbt {

struct Series {
  // `values` and `covariates` mark what is missing with NaN.
  Series(Column values, Column times, Matrix covariates);

  int size() const { return count_of(value); }
  bool complete() const { return usable.size() == 0; }
  bool is_usable(int t) const { return complete() || usable[t] > 0; }
  int usable_rows() const { return complete() ? size() : static_cast<int>(usable.sum()); }

  Series slice(int begin, int end) const;
  Series minus(const Column& offset) const;

  Column value;                // A missing value repeats the last observed one.
  Column time;                 // The trend's column.
  Matrix regressors;           // 0 where missing.
  std::vector<bool> observed;  // Whether the row has a value.
  Column usable;               // 1 where it has its regressors too, else 0. Empty if all do.
  int first = 0;               // The first observed row.
  double variance_floor = 0;   // The least noise that the values' rounding could reveal.

 private:
  Series() = default;
  void fill_gaps();
};

// The variance floor of values that are rounded to a grid, or 0.
double rounding_variance(const Series& series);

// Sums of squares carry about 16 digits. With a variance above this share of them, their rounding
// error moves the log evidence by less than 1.
constexpr double kRelativeFloor = 1e-15;

// That floor, with room for any weights, so that all models of a noiseless series share it. Lone
// spikes are left out, since Student noise takes them out of the sums.
double arithmetic_variance(const Series& series);

}  // namespace vsbt

#endif  // VSBT_SERIES_H_
