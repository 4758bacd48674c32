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

// A level with its slope. Where the baseline does not curve, the slope is known to be 0.
struct Course : Level {
  void observe(double value, double noise) {
    if (slope_variance > 0 && noise < kInfinity) {
      const double gain = covariance / (variance + noise);
      slope += gain * (value - mean);
      slope_variance -= gain * covariance;
      covariance = gain * noise;
    }
    Level::observe(value, noise);
  }
  // Moves through time, either way, while the slope gains the variance `bend`.
  void follow_slope(double steps, double bend) {
    mean += steps * slope;
    variance += steps * (2 * covariance + steps * (slope_variance + bend / 3));
    covariance += steps * (slope_variance + bend / 2);
    slope_variance += bend;
  }

  double slope = 0;
  double covariance = 0;
  double slope_variance = 0;
};

// What the rows on the two sides of a place say of the level there, if the slope goes on.
struct Sides {
  Sides() = default;
  Sides(const Course& left, const Course& right) : before(left), after(right) {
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
