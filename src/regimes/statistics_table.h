// The statistics of any range of rows in constant time, from running sums kept at block edges.
#ifndef VSBT_REGIMES_STATISTICS_TABLE_H_
#define VSBT_REGIMES_STATISTICS_TABLE_H_

#include "base/monitor.h"
#include "base/ties.h"

namespace vsbt {

// Numbers that add over rows. The first counts the rows that are scored.
using Statistics = Eigen::VectorXd;

inline double row_count(const Statistics& statistics) { return statistics[0]; }

class RowSource {
 public:
  virtual ~RowSource() = default;
  virtual int rows() const = 0;
  virtual int statistics_size() const = 0;
  // Adds the statistics of rows [begin, end) to `sum`.
  virtual void accumulate(int begin, int end, Statistics& sum) const = 0;

  Ties ties;
};

class StatisticsTable {
 public:
  StatisticsTable(const RowSource& source, Monitor& monitor);

  const RowSource& source() const { return source_; }
  int statistics_size() const { return count_of(head_); }

  // Sets `out`, which already has the right size, to the statistics of rows [begin, end).
  void fill(int begin, int end, Statistics& out) const;

  Statistics range(int begin, int end) const {
    Statistics out(statistics_size());
    fill(begin, end, out);
    return out;
  }

  // Ranges whose ends are multiples of this are the quickest.
  int block() const { return 1 << block_bits_; }

 private:
  void build() const;

  const RowSource& source_;
  Monitor& monitor_;
  // Many tables are asked for only a few sums, so one is built once it has been asked for more.
  mutable std::int64_t direct_work_left_ = 0;
  int block_bits_;
  // A running sum is high + low, where low keeps what rounding took from high. A short range late
  // in a long series is then as exact as if it were summed alone.
  mutable Matrix high_;
  mutable Matrix low_;
  // The rows from the last range's start to the next edge, since a scan keeps its start.
  mutable int head_begin_ = -1;
  mutable Statistics head_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_STATISTICS_TABLE_H_
