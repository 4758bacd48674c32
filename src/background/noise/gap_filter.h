// The Kalman filter of an autoregression whose values are partly missing. Its state is the lags. So
// each observed row is predicted from all that came before it, and the product of those densities
// is the likelihood of the observed values (Jones, 1980).
#ifndef VSBT_BACKGROUND_NOISE_GAP_FILTER_H_
#define VSBT_BACKGROUND_NOISE_GAP_FILTER_H_

#include "regimes/regression/design.h"
#include "regimes/regression/gauss_gamma.h"

namespace vsbt {

class GapFilter {
 public:
  // `lags` starts as the values, and the filter keeps its estimates of the missing ones there.
  // `step_variance` is that of a move of the series from one row to the next.
  GapFilter(const Design& design, double step_variance, Column& lags);

  // Whether the next row has a missing value among its lags.
  bool is_uncertain() const { return rows_affected_ > 0; }
  // Of the last prediction's error, over the variance of the noise.
  double inflation() const { return 1 + carried_ / own_; }

  // Each row takes these two steps, in order from the first observed one.
  double predict(int t, const GaussGamma& regime) {
    const double prediction = design_.predict_from(t, regime.mean, lags_);
    if (covariance_.size() > 0) predict_variance(t, regime);
    return prediction;
  }
  // An observed row that is a spike passes on its prediction, and corrects nothing.
  void update(int t, double prediction, bool is_spike) {
    if (is_spike) lags_[t] = prediction;
    if (covariance_.size() > 0) update_state(t, prediction);
  }

  // Under heavy tails, a large error says that those of the missing values may be large too.
  void widen(double factor) { covariance_ *= factor; }

 private:
  void predict_variance(int t, const GaussGamma& regime);
  void update_state(int t, double prediction);
  bool serves_only_as_lag(int t) const;

  const Design& design_;
  Column& lags_;
  double step_variance_;
  double farthest_ = 0;
  Matrix covariance_;   // Of the errors in the lags. Empty if there are no gaps.
  Vector shared_;       // Their covariance with the prediction's error.
  double carried_ = 0;  // The part of that error's variance that comes from them.
  double own_ = 1;      // And the rest.
  int rows_affected_ = 0;
};

// The filter rests on the regimes, and they on it, so the two are updated in turn. A regression
// does not know that its lags will follow it, so among many gaps it overshoots. These are the
// regimes to filter with, each moved by the share of its step that Aitken's method gives.
class RelaxedRegimes {
 public:
  explicit RelaxedRegimes(std::vector<GaussGamma> first);

  const std::vector<GaussGamma>& regimes() const { return regimes_; }
  // Returns the squared length of the whole steps to `fitted`, in standard errors.
  double move_towards(std::vector<GaussGamma> fitted);

 private:
  std::vector<GaussGamma> regimes_;
  std::vector<Vector> steps_;  // The last ones, whole.
  std::vector<double> shares_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_GAP_FILTER_H_
