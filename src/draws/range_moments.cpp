#include "draws/range_moments.h"

#include <utility>

namespace vsbt {
namespace {

// The update of Chan, Golub and LeVeque (1979). A single row has no sums of products.
void merge_moments(const double* from, bool is_row, int size, double* into) {
  if (from[0] <= 0) return;
  const double share = from[0] / (into[0] + from[0]);
  for (int j = 1; j < size; ++j) {
    const double pull = into[0] * share * (from[j] - into[j]);
    for (int i = 1; i < size; ++i)
      into[j * size + i] += pull * (from[i] - into[i]) + (is_row ? 0 : from[j * size + i]);
  }
  for (int j = 1; j < size; ++j) into[j] += share * (from[j] - into[j]);
  into[0] += from[0];
}

}  // namespace

// Blocks of this length make the tree half as large as the rows.
RangeMoments::RangeMoments(Matrix rows)
    : rows_(std::move(rows)),
      block_(4 * static_cast<int>(rows_.rows())),
      blocks_(static_cast<int>(rows_.cols()) / block_),
      nodes_(Matrix::Zero(rows_.rows() * rows_.rows(), 2L * blocks_)) {
  const auto size = static_cast<int>(rows_.rows());
  for (int t = 0; t < blocks_ * block_; ++t)
    merge_moments(&rows_(0, t), true, size, &nodes_(0, blocks_ + t / block_));
  for (int node = 2 * blocks_ - 1; node > 1; --node)
    merge_moments(&nodes_(0, node), false, size, &nodes_(0, node / 2));
}

void RangeMoments::add_row(const double* row, Matrix& moments) {
  merge_moments(row, true, static_cast<int>(moments.rows()), moments.data());
}

void RangeMoments::over(int begin, int end, Matrix& moments) const {
  const auto size = static_cast<int>(rows_.rows());
  moments.setZero(size, size);
  while (begin < end && begin % block_ != 0) add_row(&rows_(0, begin++), moments);
  while (begin < end && end % block_ != 0) add_row(&rows_(0, --end), moments);
  for (int low = blocks_ + begin / block_, high = blocks_ + end / block_; low < high;
       low /= 2, high /= 2) {
    if (low % 2 == 1) merge_moments(&nodes_(0, low++), false, size, moments.data());
    if (high % 2 == 1) merge_moments(&nodes_(0, --high), false, size, moments.data());
  }
}

}  // namespace vsbt
