// The series as the engine sees it. Rows count from 0, ranges are [begin, end), and a cut at c
// lies between rows c - 1 and c, so it equals the change's index in R.
#ifndef VSBT_SERIES_H_
#define VSBT_SERIES_H_

#include <vector>

#include "numerics.h"

namespace vsbt {

// A row where a segment starts afresh: see jumps.h.
struct Jump {
  int row;
  double stake;  // What a segmentation loses if it has no cut here.
};

struct Series {
  // `values` and `covariates` mark what is missing with NaN.
  Series(Column values, Column times, Matrix covariates);

  int size() const { return count_of(value); }
  bool complete() const { return usable.size() == 0; }
  bool is_usable(int t) const { return complete() || usable[t] > 0; }
  int usable_rows() const { return complete() ? size() : static_cast<int>(usable.sum()); }

  Series slice(int begin, int end) const;
  Series minus(const Column& offset) const;
  // With the first `order` rows of each jump out of use.
  Series with_jumps(std::vector<Jump> starts, int order) const;
  double stake_at(int cut) const;

  Column value;                // A missing value repeats the last observed one.
  Column time;                 // The trend's column.
  Matrix regressors;           // 0 where missing.
  std::vector<bool> observed;  // Whether the row has a value.
  Column usable;               // 1 where it has its regressors too, else 0. Empty if all do.
  int first = 0;               // The first observed row.
  double variance_floor = 0;   // See variance_floor.h.
  bool has_gaps = false;       // Whether a row after the first observed one has no value.
  std::vector<Jump> jumps;     // In order.

 private:
  Series() = default;
  void fill_gaps();
};

}  // namespace vsbt

#endif  // VSBT_SERIES_H_
