// A random walk seen through noise, or a curve whose slope is one, and their Kalman filters. A jump
// makes the baseline unknown again, so the blocks of rows between jumps are filtered apart.
#ifndef VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_
#define VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_

#include <vector>

#include "background/wander/level.h"

namespace vsbt {

struct LocalLevel {
  // The variance of an unknown slope, over that of a prediction: flat for any series with noise,
  // and it leaves half the digits.
  static constexpr double kFlatSlope = 1e8;

  // The share of an error by which the slope moves (Benedict and Bordner, 1962).
  template <typename Number>
  static Number slope_smoothing_of(const Number& smoothing) {
    return smoothing * smoothing / (2 - smoothing);
  }

  int rows() const { return count_of(value); }
  double slope_smoothing() const { return curves ? slope_smoothing_of(smoothing) : 0; }
  // The rows in which the filter forgets all but 1 / e.
  double memory() const { return (curves ? 2 : 1) / smoothing; }
  // In the steady state each prediction errs with variance `variance`, and moves by the share
  // `smoothing` of its error.
  double noise_at(int t) const { return variance * (1 - smoothing) * noise[t]; }
  double elapsed_at(int t) const { return elapsed.size() > 0 ? elapsed[t] : 1; }

  // Calls visit(t, course) with what the rows from `begin` up to t - 1 say of the baseline at t.
  template <typename Visit>
  Course forward(int begin, int end, Visit visit) const {
    const double drift = step_variance();
    Course course = unknown();
    for (int t = begin; t < end; ++t) {
      cross(course, t, 1, drift);
      visit(t, course);
      course.observe(value[t], noise_at(t));
    }
    return course;
  }

  // Calls visit(t, before, after) with what the rows on each side of t say of the baseline at t,
  // from the last row to the first.
  template <typename Visit>
  void both_ways(int begin, int end, Visit visit) const {
    std::vector<Course> before;
    before.reserve(end - begin);
    forward(begin, end, [&](int /*t*/, const Course& course) { before.push_back(course); });
    const double drift = step_variance();
    Course after = unknown();
    for (int t = end - 1; t >= begin; --t) {
      visit(t, before[t - begin], after);
      after.observe(value[t], noise_at(t));
      cross(after, t, -1, drift);
    }
  }

  // Calls visit(begin, end) for each block.
  template <typename Visit>
  void each_block(Visit visit) const {
    for (int i = 0; i <= count_of(jumps); ++i) visit(block_begin(i), block_end(i));
  }
  int block_begin(int i) const { return i > 0 ? jumps[i - 1] : 0; }
  int block_end(int i) const { return i < count_of(jumps) ? jumps[i] : rows(); }

  Column value;
  Column noise;    // The relative variance of each row's noise; infinite where it has no value.
  Column step;     // And of the step into it.
  Column elapsed;  // The time that this step takes. Empty if it is always 1.
  bool curves = false;  // It is the slope that takes the steps, and not the level.
  double smoothing = 0.5;
  double variance = 1;
  std::vector<int> jumps;  // Cuts, in order.

 private:
  double step_variance() const { return variance * square(curves ? slope_smoothing() : smoothing); }
  Course unknown() const { return {{}, 0, 0, curves ? kFlatSlope * variance : 0}; }
  // Takes the step into row t, or back out of it.
  void cross(Course& course, int t, double direction, double drift) const {
    if (!curves) {
      course.variance += drift * step[t];
    } else if (course.known()) {
      course.follow_slope(direction * elapsed_at(t), drift * step[t]);
    }
  }
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_
