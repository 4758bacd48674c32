// A baseline that drifts beneath the changes. To the regimes it is an offset and a weight for each
// row: the Kalman filter's prediction, and the inverse of that prediction's variance. Its slope and
// the coefficients of the regressors and lags are shared by the whole series, and its own changes
// are jumps.
#ifndef VSBT_BACKGROUND_WANDER_WANDER_H_
#define VSBT_BACKGROUND_WANDER_WANDER_H_

#include <memory>
#include <optional>

#include "background/wander/level_jumps.h"
#include "base/series.h"
#include "regimes/regression/design.h"

namespace vsbt {

struct WanderTerms {
  int order;
  bool student;
  Motion motion;            // Only a walk has lags. A curve has no trend but its own.
  bool own_slopes = false;  // Regimes may differ in what the regressors do.
};

class Wander {
 public:
  // `series` has the other parts applied.
  Wander(std::shared_ptr<const Series> series, WanderTerms terms, const Settings& settings,
         Monitor& monitor);

  // Starts from these jumps, and estimates all else.
  void start_from(const std::vector<int>& cuts);
  // Adds the plain jumps if there are none, and drops those that the walk can do without.
  void take_first_look();
  // Starts from the jumps that a baseline without any drift would need.
  void start_from_steps();
  // The same state on the same rows less other parts, with noise of these relative variances.
  void carry_to(std::shared_ptr<const Series> series, Column noise_size);
  // With those of `cuts` at which a jump is likelier than none.
  void keep_to(const std::vector<int>& cuts);
  // Estimates the jumps and all else in turn.
  void settle();

  // The log evidence, if the noise keeps the relative sizes that it was given.
  double score() const { return log_likelihood_ + log_constant(); }
  // How much lower it is without jump `index`, with the walk estimated again.
  double worth_of(int index) const;
  // The errors of the predictions, with their precisions and every other term of the evidence.
  Series innovations() const;
  // What the filter leaves of other values: the errors that it would make in predicting them.
  Column errors_of(Column values) const;
  // The variance of the noise in a row of precision 1.
  double noise() const { return unit_ * walk_.variance * (1 - walk_.smoothing); }
  // The posterior mean of the walk, without the slope and the regressors.
  Column smoothed() const;

  const Series& series() const { return *series_; }
  const LocalLevel& walk() const { return walk_; }
  const JumpSearch& search() const { return *search_; }
  int order() const { return order_; }
  // Whether the data would have it wander less than it may. The margin is for rounding.
  bool is_slowest() const { return log_odds() < lowest_log_odds() + 1e-9; }
  // The lags carry the walk on, so it moves the baseline by itself over 1 less this.
  double persistence() const {
    return order_ > 0 && slopes_.size() > 0
               ? slopes_.segment(series_->regressors.cols(), order_).sum()
               : 0;
  }
  // What the lags see of each row.
  const Column& lags() const { return lags_.size() > 0 ? lags_ : series_->value; }
  bool student() const { return student_; }
  const Weighting& weighting() const { return weighting_; }
  bool trend() const { return trend_; }
  // Of the regressors, of the lags, then of the time if there is a trend.
  const Vector& slopes() const { return slopes_; }
  const Matrix& slope_covariance() const { return slope_covariance_; }

 private:
  // The relative variance of a row's own noise, without Student's weight.
  double own_noise(int t) const;
  double row_noise(int t) const;
  void lay_out_noise();
  void estimate();
  Matrix lag_columns() const;
  void fit_slopes();
  void predict_missing_lags();
  void fit_smoothing();
  void fit_ar_state();
  // At four log odds of the smoothing at once, each with its best variance.
  Eigen::Array4d log_likelihoods_at(const Eigen::Array4d& odds, Eigen::Array4d& variances) const;
  // Both are of the log odds of the smoothing.
  double log_odds() const;
  void set_smoothing(double odds);
  void reweigh();
  double lowest_log_odds() const;
  double log_constant() const;
  double log_prior_of_slope() const;
  void update_prior();

  std::shared_ptr<const Series> series_;

  Monitor* monitor_;
  std::shared_ptr<const JumpSearch> search_;
  LocalLevel walk_;
  int order_;
  bool student_;
  Column lags_;          // The values with gaps and spikes filled in. Empty: the values.
  Column inflation_;     // The factor that missing lags put on each row's noise. Empty if it is 1.
  Weighting weighting_;  // Of Student noise alone.
  Column noise_size_;    // Empty if it is 1 throughout.
  bool trend_ = false;
  Vector slopes_;
  Matrix slope_covariance_;
  double smoothing_step_ = 1;
  double spread_ = 1;
  double unit_ = 1;            // The precision of a row whose relative noise is 1.
  double log_precisions_ = 0;  // Their share of the series' constant, which the filter replaces.
  double slopes_cost_ = 0;
  double log_prior_ = 0;
  double log_likelihood_ = 0;
  // See `Observation`. It takes a pass of the smoother, so it waits until a score is read.
  mutable std::optional<double> excess_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_WANDER_H_
