// A baseline that drifts between its jumps: the Kalman smoother of Rauch, Tung and Striebel, and
// backward sampling along the same steps.
#ifndef VSBT_DRAWS_DRIFT_POSTERIOR_H_
#define VSBT_DRAWS_DRIFT_POSTERIOR_H_

#include "draws/baseline_posterior.h"

namespace vsbt {

class DriftPosterior final : public BaselinePosterior {
 public:
  DriftPosterior(const WorkingModel& model, const FittedDrift& drift);

  std::vector<Level> marginals(const DrawnSegments& segments,
                               const std::vector<int>& rows) override;
  void draw(DrawnSegments& segments, Random& random, bool is_wanted, Column& path) override;

 private:
  // The state of a row given that of the next: its mean moves by `gain` times the next one's
  // distance from `expected`.
  struct BackStep {
    Eigen::Vector2d mean;
    Eigen::Matrix2d covariance;
    Eigen::Matrix2d gain;
    Eigen::Vector2d expected;
  };

  // The first row of each stretch between jumps, and then the number of rows.
  std::vector<int> block_edges(const DrawnSegments& segments) const;
  void move_into(int t, DriftState& state) const;
  BackStep back_step(int t, bool is_last) const;
  template <typename Read>
  void filter(int begin, int end, Read read);
  void smooth(int begin, int end);
  void settle(int begin, int end, Column& guess);
  void filter_block(int begin, int end);
  void add_lags(Eigen::Ref<Column> path, double first) const;
  void set_priors();
  void find_loadings();

  const WorkingModel& model_;
  const FittedDrift& drift_;
  std::vector<int> fitted_edges_;
  Column guess_;  // Of the link of counts.
  std::vector<WorkingValue> working_;
  DriftState prior_;
  Column base_;      // What the baseline has beside the drift.
  Matrix loadings_;  // What each independent error of the terms' coefficients adds to it.

  std::vector<DriftState> filtered_;
  Column mean_;
  Column variance_;
  std::vector<int> smoothed_edges_;  // Those that `mean_` and `variance_` now hold the baseline of.
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_DRIFT_POSTERIOR_H_
