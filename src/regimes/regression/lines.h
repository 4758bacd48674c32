// What each segment of a regression is like, without its lags. The effects compare these lines,
// and the plot draws them.
#ifndef VSBT_REGIMES_REGRESSION_LINES_H_
#define VSBT_REGIMES_REGRESSION_LINES_H_

#include "regimes/regression/regression.h"

namespace vsbt {

struct SegmentLine {
  // The baseline, where the trend's column has this value.
  double at(double time) const { return level + trend * time; }

  double level = 0;
  double trend = 0;
  Vector regressors{};  // The user's, then the regime's own waves.
  // Whether the baseline leaves the line, to follow the lags or a drift.
  bool drifts = false;
  // Of the baseline as it is then: its two ends, and its usual move in a step.
  double first = 0;
  double last = 0;
  double slope = 0;
  double slope_variance = 0;
  double slope_df = kInfinity;
  // The variance of the values about their components, over that of the regime's noise.
  double spread = 1;
};

// A coefficient that a change probably left alone is estimated from both its sides.
std::vector<SegmentLine> read_lines(const Regression& family, const std::vector<Side>& sides);

// Sets the ends and the slope of a line that does not drift, over rows [begin, end).
void span_rows(SegmentLine& line, const Series& series, int begin, int end);

// The `spread` about this line: more than 1 for what lags carry on, or tied terms leave.
double spread_about(const SegmentLine& line, const Regression& family, const Side& side);

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_LINES_H_
