// A random walk seen through noise, and its Kalman filters. A jump makes the level unknown again,
// so the blocks of rows between jumps are filtered apart.
#ifndef VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_
#define VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_

#include <vector>

#include "base/numerics.h"

namespace vsbt {

// A normal belief about the level. It starts knowing nothing.
struct Level {
  bool known() const { return variance < kInfinity; }
  // Adds an independent reading. One of infinite variance adds nothing.
  void observe(double value, double noise) {
    if (noise == kInfinity) return;
    const double gain = known() ? variance * (1 / (variance + noise)) : 1;
    mean += gain * (value - mean);
    variance = gain * noise;
  }

  double mean = 0;
  double variance = kInfinity;
};

struct LocalLevel {
  int rows() const { return count_of(value); }
  // In the steady state each prediction errs with variance `variance`, and moves by the share
  // `smoothing` of its error.
  double noise_at(int t) const { return variance * (1 - smoothing) * noise[t]; }
  double step_at(int t) const { return variance * square(smoothing) * step[t]; }

  // Calls visit(t, level) with what the rows from `begin` up to t - 1 say of the level at t.
  template <typename Visit>
  Level forward(const double* values, int begin, int end, Visit visit) const {
    Level level;
    for (int t = begin; t < end; ++t) {
      level.variance += step_at(t);
      visit(t, level);
      level.observe(values[t], noise_at(t));
    }
    return level;
  }

  // Calls visit(t, before, after) with what the rows on each side of t say of the level at t, from
  // the last row to the first.
  template <typename Visit>
  void both_ways(int begin, int end, Visit visit) const {
    std::vector<Level> before(end - begin);
    forward(value.data(), begin, end,
            [&](int t, const Level& level) { before[t - begin] = level; });
    Level after;
    for (int t = end - 1; t >= begin; --t) {
      visit(t, before[t - begin], after);
      after.observe(value[t], noise_at(t));
      after.variance += step_at(t);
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
  Column noise;  // The relative variance of each row's noise; infinite where it has no value.
  Column step;   // And of the step into it.
  double smoothing = 0.5;
  double variance = 1;
  std::vector<int> jumps;  // Cuts, in order.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_
