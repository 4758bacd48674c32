// How a baseline moves from one row to the next: the prediction step of the Kalman filter.
#ifndef VSBT_BACKGROUND_WANDER_DRIFT_H_
#define VSBT_BACKGROUND_WANDER_DRIFT_H_

#include "base/numerics.h"

namespace vsbt {

// What takes the random steps: the level, its slope, or a departure from it that fades.
enum class Motion { kWalk, kCurve, kArState };

struct Drift {
  bool curves() const { return motion == Motion::kCurve; }
  bool has_ar_state() const { return motion == Motion::kArState; }

  // The deviation of a step, over that of a prediction. For a curve it is the share of an error by
  // which the slope moves (Benedict and Bordner, 1962).
  template <typename Number>
  Number step_size(const Number& share) const {
    return curves() ? Number(share * share / (2 - share)) : share;
  }

  // What the slope adds to the level in so much time.
  double lever(double elapsed) const { return curves() ? elapsed : kept - 1; }

  // Takes a step of variance `shock`, with a belief whose level is known.
  template <typename Belief, typename Number>
  void move(Belief& belief, double elapsed, const Number& shock) const {
    if (motion == Motion::kWalk) {
      belief.variance += shock;
      return;
    }
    const double arm = lever(elapsed);
    const Number carried = belief.covariance + arm * belief.slope_variance;
    belief.mean += arm * belief.slope;
    belief.variance +=
        arm * (belief.covariance + carried) + (curves() ? square(arm) / 3 : 1) * shock;
    belief.covariance = kept * carried + (curves() ? arm / 2 : 1) * shock;
    belief.slope *= kept;
    belief.slope_variance = square(kept) * belief.slope_variance + shock;
  }

  Motion motion = Motion::kWalk;
  double kept = 1;  // The share of an AR(1) state that is left one row later.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_DRIFT_H_
