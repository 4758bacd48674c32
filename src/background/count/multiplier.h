// What multiplies the rate, or the odds, of every regime: a trend, regressors and a season. They
// are one generalised linear model with the regimes' levels, since a trend can stand in for a step
// and the waves of a season are far from orthogonal when some hours have all the events.
#ifndef VSBT_BACKGROUND_COUNT_MULTIPLIER_H_
#define VSBT_BACKGROUND_COUNT_MULTIPLIER_H_

#include "background/count/wave_table.h"
#include "background/season/waves.h"
#include "regimes/count/tally.h"
#include "search/partition.h"

namespace vsbt {

class Multiplier {
 public:
  // With `keeps_periods`, the fundamental wave of each period stays whatever the evidence.
  Multiplier(const Input& input, const Periods& periods, bool keeps_periods);

  bool has_trend() const { return trend_; }
  // The link then grows as ln(1 + bend time) / bend, with time from -1/2 to 1/2. That is
  // exponential growth if `bend` is 0, and otherwise a power of a straight line.
  void add_trend(double bend);
  // The bend of the straight line that is nearest to the rate.
  double straight_bend(const Counts& counts, const Links& links) const;
  double bend() const { return bend_; }
  bool empty() const { return coefficients_.size() == 0; }
  // Those of which a wave is left.
  std::vector<double> periods() const;

  // Moves the coefficients and `links` to their posterior mode, by Fisher scoring.
  void fit(const Counts& counts, const Segments& segments, double dispersion, Links& links,
           Monitor& monitor);
  // The same, after choosing the waves afresh.
  void choose_waves(const Counts& counts, const Segments& segments, double dispersion, Links& links,
                    Monitor& monitor);

  int parameters() const { return count_of(coefficients_); }
  // The log of the Occam factor of the coefficients, by Laplace's method.
  double log_occam() const { return log_occam_ - (waves_.empty() ? 0 : season_cost()); }
  // What the level beside row t adds to a regime's own: the trend, and the mean of the season.
  double baseline_at(int t) const;
  // The variance that the coefficients add to that level on each side, and to the difference.
  Eigen::Vector3d doubt_across(int t, int regime_before, int regime_after) const;
  // A season then multiplies a rate by 1 on average.
  void centre_season(Monitor& monitor);
  void describe(Record& report) const;

 private:
  int outside_columns() const {
    return static_cast<int>(trend_) + static_cast<int>(input_->regressors.cols());
  }
  double position(int t) const { return input_->position.size() > 0 ? input_->position[t] : t; }
  double time(int t) const { return position(t) / position(input_->rows() - 1) - 0.5; }
  double season_cost() const;
  double growth(int t) const { return bend_ == 0 ? time(t) : std::log1p(bend_ * time(t)) / bend_; }
  Vector prior_precision() const;
  void set_waves(std::vector<Overtone> waves);

  void fill_row(int t, double* out) const;
  void fill(int begin, int end, Matrix& block) const;
  Column combine(const Vector& coefficients, Monitor& monitor) const;
  Matrix information(const Segments& segments, const Column& weight, Monitor& monitor) const;
  void hold_waves(const std::vector<bool>& wanted);
  std::vector<bool> promising_waves(const Counts& counts, double dispersion, const Links& links,
                                    Monitor& monitor) const;
  void drop_idle_waves();

  const Input* input_;
  bool trend_ = false;
  double bend_ = 0;
  bool keeps_periods_;
  std::vector<double> found_;
  std::vector<Overtone> offered_;
  std::vector<Overtone> waves_;
  std::vector<std::shared_ptr<const WaveTable>> tables_;
  Vector coefficients_;  // Of the trend, the regressors, then each cosine and sine.
  Matrix covariance_;
  Matrix centres_;  // A column for each regime: the weighted mean of its rows' columns.
  int last_regime_ = 0;
  double season_mean_ = 0;
  double log_occam_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_MULTIPLIER_H_
