#include "regimes/joint/joint_rows.h"

#include <utility>

#include "regimes/joint/correlation.h"

namespace vsbt {

Eigen::ArrayX3f scores_of(const Family& family, const Regime& regime, int begin, int end) {
  Eigen::ArrayX3f scores = Eigen::ArrayX3f::Zero(end - begin, 3);
  const int first = std::max(begin, family.first_scored());
  if (first < end) regime.score_rows(first, scores.bottomRows(end - first));
  // No sum of them overflows, and no hypothesis that reads them could explain so much.
  return scores.min(1e15F).max(-1e15F);
}

JointRows::JointRows(std::vector<Member> members, Cells innovations)
    : members_(std::move(members)),
      innovations_(std::move(innovations)),
      starts_{1 + 3 * columns()} {
  const int rows = members_.front().family->table().source().rows();
  ties = members_.front().family->table().source().ties;
  scores_.resize(starts_.front() - 1, rows);
  observed_.resize(rows);
  for (int j = 0; j < columns(); ++j) {
    const Family& family = *members_[j].family;
    const Eigen::ArrayX3f scores = scores_of(family, *members_[j].typical, 0, rows);
    for (int t = 0; t < rows; ++t) {
      for (int k = 0; k < 3; ++k) scores_(k * columns() + j, t) = scores(t, k);
      if (scores(t, 2) > 0) observed_[t] = true;
    }
    starts_.push_back(starts_.back() + family.table().statistics_size());
  }
  size_ = starts_.back() + (has_products() ? products_size(columns()) : 0);
}

void JointRows::accumulate(int begin, int end, Statistics& sum) const {
  if (begin == end) return;
  for (int t = begin; t < end; ++t) {
    sum[0] += static_cast<double>(observed_[t]);
    sum.segment(1, scores_.rows()).array() += scores_.col(t).cast<double>();
  }
  for (int j = 0; j < columns(); ++j) {
    part_.setZero(own(sum, j).size());
    members_[j].family->table().source().accumulate(begin, end, part_);
    own(sum, j) += part_;
  }
  if (has_products()) add_products(innovations_, begin, end, products(sum));
}

}  // namespace vsbt
