#include "regimes/statistics_table.h"

namespace vsbt {
namespace {

// A table that fits the processor's cache has every row, or blocks short enough to make it fit. A
// larger one has blocks of 32 rows, or longer ones if that would take more than both 64 MB and 16
// bytes a row.
int choose_block_bits(const RowSource& source) {
  const double entries = static_cast<double>(source.rows()) * source.statistics_size();
  int bits = 0;
  while (bits < 5 && entries / (1 << bits) > 32768) ++bits;
  while (entries / (1 << bits) > std::max(source.rows(), 1 << 22)) ++bits;
  return bits;
}

}  // namespace

StatisticsTable::StatisticsTable(const RowSource& source, Monitor& monitor)
    : source_(source),
      block_bits_(choose_block_bits(source)),
      high_(source.statistics_size(), (source.rows() >> block_bits_) + 1),
      low_(high_.rows(), high_.cols()) {
  high_.col(0).setZero();
  low_.col(0).setZero();
  Statistics part(high_.rows());
  for (int edge = 1; edge < high_.cols(); ++edge) {
    part.setZero();
    source.accumulate((edge - 1) << block_bits_, edge << block_bits_, part);
    // Knuth's two-sum: the rounding error of one addition, exactly.
    const auto before = high_.col(edge - 1);
    high_.col(edge) = before + part;
    const auto sum = high_.col(edge);
    low_.col(edge) =
        low_.col(edge - 1) + ((before - (sum - (sum - before))) + (part - (sum - before)));
    monitor.tick(part.size() << block_bits_);
  }
}

void StatisticsTable::fill(int begin, int end, Statistics& out) const {
  const int first = (begin + block() - 1) >> block_bits_;
  const int last = end >> block_bits_;
  if (first >= last) {
    out.setZero();
    source_.accumulate(begin, end, out);
    return;
  }
  out = (high_.col(last) - high_.col(first)) + (low_.col(last) - low_.col(first));
  if (block_bits_ == 0) return;
  if (begin != head_begin_) {
    head_.setZero(out.size());
    source_.accumulate(begin, first << block_bits_, head_);
    head_begin_ = begin;
  }
  out += head_;
  source_.accumulate(last << block_bits_, end, out);
}

}  // namespace vsbt
