// Normal beliefs about the level of a baseline and, if it curves, about its slope.
#ifndef VSBT_BACKGROUND_WANDER_LEVEL_H_
#define VSBT_BACKGROUND_WANDER_LEVEL_H_

#include "base/numerics.h"

namespace vsbt {

// It starts knowing nothing.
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

// A level with what will move it: its slope or, in an AR(1) state, its departure from where it
// returns to. In a walk that is known to be 0.
struct DriftState : Level {
  void observe(double value, double noise) {
    if (slope_variance > 0 && noise < kInfinity)
      update_slope(*this, value - mean, noise, 1 / (variance + noise));
    Level::observe(value, noise);
  }
  // `precision` is that of the error. This serves for several beliefs at once, too.
  template <typename Belief, typename Number>
  static void update_slope(Belief& belief, const Number& error, const Number& noise,
                           const Number& precision) {
    const Number gain = belief.covariance * precision;
    belief.slope += gain * error;
    belief.slope_variance -= gain * belief.covariance;
    belief.covariance = gain * noise;
  }

  double slope = 0;
  double covariance = 0;
  double slope_variance = 0;
};

// What the rows on the two sides of a place say of the level there, if the slope goes on.
struct Sides {
  Sides() = default;
  Sides(const DriftState& left, const DriftState& right) : before(left), after(right) {
    if (left.slope_variance == 0 || !left.known() || !right.known()) return;
    const double weight = 1 / (left.slope_variance + right.slope_variance);
    const double turn = right.slope - left.slope;
    before.mean += left.covariance * weight * turn;
    after.mean -= right.covariance * weight * turn;
    before.variance -= square(left.covariance) * weight;
    after.variance -= square(right.covariance) * weight;
    covariance = left.covariance * right.covariance * weight;
  }

  double size() const { return after.mean - before.mean; }
  double variance() const { return before.variance + after.variance - 2 * covariance; }
  // The level, if it goes on too.
  Level joined() const {
    if (!before.known() || !after.known()) return before.known() ? before : after;
    const double gain = (before.variance - covariance) / variance();
    return {before.mean + gain * size(), covariance + gain * (after.variance - covariance)};
  }

  Level before;
  Level after;
  double covariance = 0;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_LEVEL_H_
