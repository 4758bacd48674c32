// The statistics of any range of rows in constant time, from running sums kept at block edges.
#ifndef VSBT_STATISTICS_TABLE_H_
#define VSBT_STATISTICS_TABLE_H_

#include "design.h"
#include "monitor.h"

namespace vsbt {

class StatisticsTable {
 public:
  StatisticsTable(const Design& design, Monitor& monitor);

  // Sets `out`, which already has the right size, to the statistics of rows [begin, end).
  void fill(int begin, int end, Statistics& out) const;

  Statistics range(int begin, int end) const {
    Statistics out(design_.statistics_size());
    fill(begin, end, out);
    return out;
  }

  // Ranges whose ends are multiples of this are the quickest.
  int block() const { return 1 << block_bits_; }

 private:
  const Design& design_;
  int block_bits_;
  // A running sum is high + low, where low keeps what rounding took from high. A short range late
  // in a long series is then as exact as if it were summed alone.
  Matrix high_;
  Matrix low_;
};

}  // namespace vsbt

#endif  // VSBT_STATISTICS_TABLE_H_
