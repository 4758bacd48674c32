// The rows of several columns, with a weight for each cell, and their sums.
#ifndef VSBT_REGIMES_JOINT_JOINT_ROWS_H_
#define VSBT_REGIMES_JOINT_JOINT_ROWS_H_

#include "regimes/statistics_table.h"

namespace vsbt {

// Columns of the series run down and rows across, so that a row is contiguous.
using Cells = Eigen::ArrayXXd;

// Where each sum lies in the statistics: the rows, four sums for each column, and perhaps the lower
// triangle of the products of (sqrt(weight), sqrt(weight) value), which can be centred at any mean.
struct JointLayout {
  int size() const { return 1 + 4 * columns + (has_products ? columns * (2 * columns + 1) : 0); }

  template <typename Sums>
  auto part(Sums& sums, int index) const {
    return sums.segment(1 + index * columns, columns).array();
  }
  template <typename Sums>
  auto count(Sums& sums) const {
    return part(sums, 0);
  }
  template <typename Sums>
  auto weight(Sums& sums) const {
    return part(sums, 1);
  }
  template <typename Sums>
  auto total(Sums& sums) const {
    return part(sums, 2);
  }
  template <typename Sums>
  auto squares(Sums& sums) const {
    return part(sums, 3);
  }
  // For i >= j.
  int product(int i, int j) const { return 1 + 4 * columns + j * (4 * columns - j - 1) / 2 + i; }

  // Each is 0 for a column with no value.
  Column mean(const Statistics& sums) const;
  Column scatter(const Statistics& sums, const Column& centre) const;
  double cross_scatter(const Statistics& sums, const Column& centre, int i, int j) const;

  int columns;
  bool has_products;
};

class JointRows final : public RowSource {
 public:
  int rows() const override { return count_of(observed); }
  int statistics_size() const override { return layout().size(); }
  void accumulate(int begin, int end, Statistics& sum) const override;

  JointLayout layout() const { return {static_cast<int>(value.rows()), has_products}; }

  Cells value;
  Cells weight;     // 0 where missing.
  Column observed;  // 1 for a row with any value, else 0.
  bool has_products = false;

 private:
  void add_products(int begin, int end, Statistics& sum) const;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_JOINT_ROWS_H_
