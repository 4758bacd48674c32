// A level with a slope and noise, of which each row shows only an interval. The filter keeps the
// state normal by matching its moments after each row (assumed density filtering).
#ifndef VSBT_BACKGROUND_ROUNDING_INTERVAL_FILTER_H_
#define VSBT_BACKGROUND_ROUNDING_INTERVAL_FILTER_H_

#include "base/numerics.h"

namespace vsbt {

struct Interval {
  double value;  // The middle of the interval.
  double step;   // Its width.
  double scale;  // The unit of the deviations here.
  double elapsed;
  bool is_first;  // It does not follow on the reading before.
};

struct Dynamics {
  double noise = 0;
  double walk = 0;        // Of the level, in a unit of time.
  double slope_walk = 0;  // The same for the slope.
  bool has_slope = false;
  double jump_rate = 0;  // The chance that a row starts the level afresh.
  bool shifts = false;   // Whether, as often, the level moves by part of a step.
};

double log_likelihood(const std::vector<Interval>& readings, const Dynamics& dynamics);

// A draw of the values, each within its interval, plus an independent uniform error as wide as its
// `scale`. The same readings always give the same draw.
std::vector<double> draw_unrounded(const std::vector<Interval>& readings, const Dynamics& dynamics);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_ROUNDING_INTERVAL_FILTER_H_
