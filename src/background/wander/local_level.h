// The one Kalman filter: of a baseline that moves at random and is seen through noise. A jump makes
// the baseline unknown again, so the blocks of rows between jumps are filtered apart.
#ifndef VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_
#define VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_

#include <type_traits>
#include <utility>
#include <vector>

#include "background/wander/drift.h"
#include "background/wander/level.h"
#include "base/large_pages.h"

namespace vsbt {

struct LocalLevel : Drift {
  // The variance of an unknown slope, over that of a prediction: flat for any series with noise,
  // and it leaves half the digits.
  static constexpr double kFlatSlope = 1e8;

  int rows() const { return count_of(value); }
  double slope_smoothing() const { return curves() ? step_size(smoothing) : 0; }
  // The rows in which the filter forgets all but 1 / e. An AR(1) state returns to a level that it
  // keeps.
  double memory() const { return has_ar_state() ? rows() : (curves() ? 2 : 1) / smoothing; }
  // The variance of the slope before any row, for steps of this variance.
  template <typename Number>
  Number first_slope_variance(const Number& drift, double prediction) const {
    return has_ar_state() ? Number(drift / (1 - square(kept)))
                          : Number(0 * drift + (curves() ? kFlatSlope * prediction : 0));
  }
  double step_variance() const { return variance * square(step_size(smoothing)); }
  // What the slope adds to the level on the way into row t, or back out of it.
  double lever_at(int t, double direction) const { return lever(direction * elapsed_at(t)); }
  // Takes that step, with a belief whose level is known.
  template <typename Belief, typename Number>
  void cross(Belief& belief, int t, double direction, const Number& drift) const {
    move(belief, direction * elapsed_at(t), has_ar_state() ? drift : Number(drift * step[t]));
  }
  // In the steady state each prediction errs with variance `variance`, and moves by the share
  // `smoothing` of its error.
  double noise_at(int t) const { return variance * (1 - smoothing) * noise[t]; }
  double elapsed_at(int t) const { return elapsed.size() > 0 ? elapsed[t] : 1; }

  // Calls visit(t, state) with what the rows from `begin` up to t - 1 say of the baseline at t.
  template <typename Visit>
  DriftState forward(int begin, int end, Visit visit) const {
    const double drift = step_variance();
    DriftState state = unknown();
    for (int t = begin; t < end; ++t) {
      if (state.known()) cross(state, t, 1, drift);
      visit(t, state);
      state.observe(value[t], noise_at(t));
    }
    return state;
  }

  // Calls visit(t, before, after) with what the rows on each side of t say of the baseline at t,
  // from the last row to the first.
  template <typename Visit>
  void both_ways(int begin, int end, Visit visit) const {
    if (motion == Motion::kWalk) return both_ways_from(Level(), begin, end, visit);
    both_ways_from(unknown(), begin, end, visit);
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
  double smoothing = 0.5;
  double variance = 1;
  std::vector<int> jumps;  // Cuts, in order.

 private:
  // Each filter waits on a division in each row, so the two run side by side.
  template <typename Belief, typename Visit>
  void both_ways_from(const Belief& start, int begin, int end, Visit& visit) const {
    const double drift = step_variance();
    const double own_noise = variance * (1 - smoothing);
    const auto step_over = [&](Belief& belief, int t, double direction) {
      if constexpr (std::is_same_v<Belief, Level>) {
        belief.variance += drift * step[t];
      } else if (belief.known()) {
        cross(belief, t, direction, drift);
      }
    };
    auto sides = long_vector<std::pair<Belief, Belief>>(end - begin);
    Belief before = start;
    Belief after = start;
    for (int t = begin, back = end - 1; t < end; ++t, --back) {
      step_over(before, t, 1);
      sides[t - begin].first = before;
      before.observe(value[t], own_noise * noise[t]);
      sides[back - begin].second = after;
      after.observe(value[back], own_noise * noise[back]);
      step_over(after, back, -1);
    }
    for (int t = end - 1; t >= begin; --t) {
      const DriftState later{sides[t - begin].second};
      visit(t, DriftState{sides[t - begin].first}, has_ar_state() ? without_prior(later) : later);
    }
  }

  DriftState unknown() const { return {{}, 0, 0, first_slope_variance(step_variance(), variance)}; }
  // Both sides start from the AR(1) state's stationary law, which may count only once. A little of
  // it is left, for a side that knows nothing else.
  DriftState without_prior(DriftState state) const {
    if (!state.known()) return state;
    const double weight = 1 / (state.slope_variance - 1.001 * unknown().slope_variance);
    state.mean -= state.covariance * weight * state.slope;
    state.variance -= square(state.covariance) * weight;
    const double left = 1 - state.slope_variance * weight;
    state.slope *= left;
    state.covariance *= left;
    state.slope_variance *= left;
    return state;
  }
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_LOCAL_LEVEL_H_
