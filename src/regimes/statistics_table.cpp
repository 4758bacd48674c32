#include "regimes/statistics_table.h"

#include <utility>

#include "base/large_pages.h"

namespace vsbt {
namespace {

constexpr int kLongBlockBits = 5;
constexpr int kDirectPasses = 6;
// What any sum costs to set up, in rows.
constexpr int kRowsOfACall = 24;

// A table that fits the processor's cache has every row, or blocks short enough to make it fit. A
// larger one has blocks of 32 rows, or longer ones if that would take more than both 64 MB and 16
// bytes a row.
int choose_block_bits(const RowSource& source) {
  const double entries = static_cast<double>(source.rows()) * source.statistics_size();
  int bits = 0;
  while (bits < kLongBlockBits && entries / (1 << bits) > 32768) ++bits;
  while (entries / (1 << bits) > std::max(source.rows(), 1 << 22)) ++bits;
  return bits;
}

}  // namespace

StatisticsTable::StatisticsTable(const RowSource& source, Monitor& monitor)
    : source_(source),
      monitor_(monitor),
      block_bits_(choose_block_bits(source)),
      head_(source.statistics_size()) {
  // Building takes about one pass over the rows if the blocks are long, and several if not.
  direct_work_left_ =
      block_bits_ < kLongBlockBits ? kDirectPasses * static_cast<std::int64_t>(source.rows()) : 0;
}

void StatisticsTable::build() const {
  const int size = statistics_size();
  for (auto* sums : {&high_, &low_}) {
    sums->resize(size, (source_.rows() >> block_bits_) + 1);
    prefer_large_pages(sums->data(), sums->size());
    sums->col(0).setZero();
  }
  Statistics part = Statistics::Zero(size);
  for (int edge = 1; edge < high_.cols(); ++edge) {
    source_.accumulate((edge - 1) << block_bits_, edge << block_bits_, part);
    double* high = &high_(0, edge);
    double* low = &low_(0, edge);
    for (int i = 0; i < size; ++i) {
      // Knuth's two-sum: the rounding error of one addition, exactly.
      const double added = std::exchange(part[i], 0);
      const double before = high[i - size];
      high[i] = before + added;
      const double taken = high[i] - before;
      low[i] = low[i - size] + ((before - (high[i] - taken)) + (added - taken));
    }
    monitor_.tick(static_cast<std::int64_t>(size) << block_bits_);
  }
}

void StatisticsTable::fill(int begin, int end, Statistics& out) const {
  begin = source_.ties.edge_before(begin);
  end = source_.ties.edge_before(end);
  const int first = (begin + block() - 1) >> block_bits_;
  const int last = end >> block_bits_;
  if (high_.size() == 0) {
    direct_work_left_ -= end - begin + kRowsOfACall;
    if (direct_work_left_ < 0) build();
  }
  if (first >= last || high_.size() == 0) {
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
