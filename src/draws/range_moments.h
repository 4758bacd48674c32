// Weighted means and centred sums of products over any range of rows. They are merged from a tree
// of blocks, since a difference of running sums would lose a short segment's slope.
#ifndef VSBT_DRAWS_RANGE_MOMENTS_H_
#define VSBT_DRAWS_RANGE_MOMENTS_H_

#include "base/numerics.h"

namespace vsbt {

class RangeMoments {
 public:
  // `rows` has a column for each row of the series: its weight, and then its variables.
  explicit RangeMoments(Matrix rows);

  // The first column holds the weight and the means. The others hold the sums of products, from
  // their second row on.
  void over(int begin, int end, Matrix& moments) const;

  // Adds one row to those.
  static void add_row(const double* row, Matrix& moments);

 private:
  Matrix rows_;
  int block_;
  int blocks_;
  Matrix nodes_;  // Node i has the children 2 i and 2 i + 1, and the leaves come last.
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_RANGE_MOMENTS_H_
