// The rows of several columns, each under a family of its own, and their sums.
#ifndef VSBT_REGIMES_JOINT_JOINT_ROWS_H_
#define VSBT_REGIMES_JOINT_JOINT_ROWS_H_

#include <memory>
#include <vector>

#include "regimes/family.h"

namespace vsbt {

// Columns of the series run down and rows across, so that a row is contiguous.
using Cells = Eigen::ArrayXXd;

// One column of a joint family.
struct Member {
  std::shared_ptr<const Family> family;
  std::shared_ptr<const Regime> typical;  // What it is in the regimes in which it does not move.
  bool has_level;                         // False if its level is no matter for regimes.
};

// The scores of rows [begin, end) under a regime of the family: see `RowScores`.
Eigen::ArrayX3f scores_of(const Family& family, const Regime& regime, int begin, int end);

// The statistics are the number of rows; for each column, the sums of its three scores under its
// typical regime; each member's own statistics; and, if there are innovations, their sums and the
// lower triangle of their products.
class JointRows final : public RowSource {
 public:
  // `innovations` are standardised and 0 where missing, or empty if correlation may not change.
  JointRows(std::vector<Member> members, Cells innovations);

  int rows() const override { return count_of(observed_); }
  int statistics_size() const override { return size_; }
  void accumulate(int begin, int end, Statistics& sum) const override;

  int columns() const { return count_of(members_); }
  const Member& member(int column) const { return members_[column]; }
  bool has_value(int row) const { return observed_[row]; }
  bool has_products() const { return innovations_.size() > 0; }

  template <typename Sums>
  auto total(Sums& sums) const {
    return sums.segment(1, columns()).array();
  }
  template <typename Sums>
  auto excess(Sums& sums) const {
    return sums.segment(1 + columns(), columns()).array();
  }
  template <typename Sums>
  auto count(Sums& sums) const {
    return sums.segment(1 + 2 * columns(), columns()).array();
  }
  template <typename Sums>
  auto own(Sums& sums, int column) const {
    return sums.segment(starts_[column], starts_[column + 1] - starts_[column]);
  }
  template <typename Sums>
  auto products(Sums& sums) const {
    return sums.tail(size_ - starts_.back());
  }

 private:
  std::vector<Member> members_;
  Cells innovations_;
  Eigen::ArrayXXf scores_;  // As in the statistics, for each row.
  std::vector<bool> observed_;
  std::vector<int> starts_;  // Of each member's statistics, and then of the products.
  int size_;
  mutable Statistics part_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_JOINT_ROWS_H_
