// How fast each column moves from row to row. No drift and no step alters that, and it has no
// units, so that columns of any kind can be averaged.
#ifndef VSBT_IMPORTANCE_LOUDNESS_H_
#define VSBT_IMPORTANCE_LOUDNESS_H_

#include "importance/raw_series.h"

namespace vsbt {

class Loudness {
 public:
  Loudness(const RawSeries& raw, int column, int rows);
  // The mean of several.
  explicit Loudness(const std::vector<Loudness>& columns);

  // The mean logarithm of the moves within rows [begin, end), which may reach beyond the series.
  // The move into the first row is a step, and no noise. NaN if there are fewer than two.
  double within(int begin, int end) const;

 private:
  void accumulate(const Column& values);

  // Over the rows before each.
  Column sums_;
  Eigen::ArrayXi counts_;
};

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_LOUDNESS_H_
