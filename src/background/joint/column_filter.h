// What one column's past says about its next value: a baseline that wanders as a random walk seen
// through noise, followed by a Kalman filter, and then an autoregression on what that leaves.
#ifndef VSBT_BACKGROUND_JOINT_COLUMN_FILTER_H_
#define VSBT_BACKGROUND_JOINT_COLUMN_FILTER_H_

#include "base/numerics.h"

namespace vsbt {

// The estimate of a step at a cut, from its transient.
struct Jump {
  // The squared size, in its errors, under noise of this variance.
  double clarity(double noise) const { return square(size) / (variance * noise); }
  // The variance of its prior, in its errors: three deviations, widened as a Cauchy prior is by a
  // large estimate.
  double width(double noise) const { return 9 / variance + clarity(noise); }
  double cost(double noise) const { return (std::log(1 + width(noise)) + 1) / 2; }

  double size = 0;
  double variance = kInfinity;  // In units of the noise's.
};

class ColumnFilter {
 public:
  // `weight` is 0 where a value is missing. The latest value has the share `smoothing` in the
  // baseline: 0 if it does not wander, 1 for a pure random walk.
  ColumnFilter(const Column& weight, double smoothing, Vector ar);

  // The weights, less what each error gains in variance after a gap.
  const Column& precision() const { return precision_; }

  // The baseline before each row, and after the last.
  Column baseline(const Column& values) const;
  // The values less that. A missing one is predicted from its lags, about `level` or 0.
  Column departures(const Column& values, const Column& level = {}) const;
  // The prediction of each row from those before it, with no intercept.
  Column predictions(const Column& values, const Column& level = {}) const;
  // What a unit step before row `cut` adds to the errors from there on, beyond a new intercept.
  Column transient(int cut) const;

 private:
  void follow_gaps();
  double lagged(const Column& departure, int t) const;

  double smoothing_;
  Vector ar_;
  Column precision_;
  Column gain_;  // Empty if the baseline does not wander.
  int first_ = 0;
};

// By weighted least squares on rows [cut, end).
Jump estimate_jump(const Column& transient, const Eigen::Ref<const Column>& error,
                   const Column& precision, int cut, int end);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_COLUMN_FILTER_H_
