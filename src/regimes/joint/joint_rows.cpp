#include "regimes/joint/joint_rows.h"

namespace vsbt {

Column JointLayout::mean(const Statistics& sums) const {
  return (count(sums) > 1e-6 && weight(sums) > 0).select(total(sums) / weight(sums), 0);
}

Column JointLayout::scatter(const Statistics& sums, const Column& centre) const {
  return (squares(sums) - centre * (2 * total(sums) - centre * weight(sums))).max(0);
}

double JointLayout::cross_scatter(const Statistics& sums, const Column& centre, int i,
                                  int j) const {
  return sums[product(columns + i, columns + j)] - centre[j] * sums[product(columns + i, j)] -
         centre[i] * (sums[product(columns + j, i)] - centre[j] * sums[product(i, j)]);
}

void JointRows::accumulate(int begin, int end, Statistics& sum) const {
  const JointLayout at = layout();
  for (int t = begin; t < end; ++t) {
    sum[0] += observed[t];
    at.count(sum) += (weight.col(t) > 0).cast<double>();
    at.weight(sum) += weight.col(t);
    at.total(sum) += weight.col(t) * value.col(t);
    at.squares(sum) += weight.col(t) * value.col(t).square();
  }
  // Blocks that fit the processor's cache.
  constexpr int kBlock = 64;
  for (int t = begin; has_products && t < end; t += kBlock)
    add_products(t, std::min(t + kBlock, end), sum);
}

void JointRows::add_products(int begin, int end, Statistics& sum) const {
  const JointLayout at = layout();
  Matrix terms(end - begin, 2 * at.columns);
  terms.leftCols(at.columns) = weight.middleCols(begin, end - begin).sqrt().transpose();
  terms.rightCols(at.columns) =
      terms.leftCols(at.columns).array() * value.middleCols(begin, end - begin).transpose();
  for (int j = 0; j < terms.cols(); ++j) {
    for (int i = j; i < terms.cols(); ++i) sum[at.product(i, j)] += terms.col(i).dot(terms.col(j));
  }
}

}  // namespace vsbt
