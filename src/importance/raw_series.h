// The series as a reader sees it in a plot: no model, just values, and rates for counts.
#ifndef VSBT_IMPORTANCE_RAW_SERIES_H_
#define VSBT_IMPORTANCE_RAW_SERIES_H_

#include "base/input.h"
#include "search/partition.h"

namespace vsbt {

// Where the values of one column lie in some rows. Both are NaN if there are none.
struct LocationScale {
  double level = kNotANumber;   // The median.
  double spread = kNotANumber;  // A deviation, from the middle 80% of the values.
};

// The distance between two levels, in the geometric mean of their spreads.
inline double step_size(const LocationScale& before, const LocationScale& after) {
  return std::abs(after.level - before.level) /
         (std::sqrt(before.spread) * std::sqrt(after.spread));
}

// Up to `most` of the numbers below `count`, evenly spread but in step with no period.
std::vector<int> spread_sample(int count, int most);

// Those among rows [begin, end).
std::vector<int> sampled_rows(int begin, int end);

// The median of the sizes of those that are numbers. NaN if there are none.
double median_size(std::vector<double> values);

class RawSeries {
 public:
  RawSeries(const Input& input, const Segments& segments);

  // Enough to know a median to a twelfth of a deviation.
  static constexpr int kSampledRows = 256;

  int columns() const { return input_.columns(); }
  double value(int row, int column) const;
  LocationScale location_scale(const std::vector<int>& rows, int column) const;
  LocationScale location_scale(int begin, int end, int column) const;

  // The column whose level moves most between segments. The next three are of it.
  int leading() const { return leading_; }
  double level(int segment) const { return levels_[segment]; }
  // Missing values are interpolated.
  Column values(int begin, int end) const;
  // The share of the rows that lie over three spreads from the level of their segment.
  double outlier_share(const Segments& segments) const;

 private:
  const Input& input_;
  int leading_ = 0;
  std::vector<double> levels_;
};

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_RAW_SERIES_H_
