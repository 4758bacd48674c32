// A series as a Markov chain sees it: a step for each distinct time, with the statistics of its
// rows. Matrices here have a row for each step and a column for each regime.
#ifndef VSBT_SWITCHING_STEPS_H_
#define VSBT_SWITCHING_STEPS_H_

#include "search/partition.h"

namespace vsbt {

// A step before which the model has a cut of its own: a known change, or a jump.
struct MarkedStep {
  int step;
  double gain;  // What a path loses if it stays. See `CutPrior`.
  bool is_known;
};

class ChainSteps {
 public:
  explicit ChainSteps(const Objective& objective);

  const Objective& objective() const { return objective_; }
  int size() const { return size_; }
  // The first row of a step, or the end.
  int row_of(int step) const { return first_rows_.empty() ? step : first_rows_[step]; }
  int step_of(int row) const;
  bool has_value(int step) const;
  const std::vector<MarkedStep>& marked() const { return marked_; }

  // From a row for each row of the series to one for each step, and back.
  Matrix sum_by_step(Matrix rows) const;
  Matrix spread_over_rows(const Matrix& steps) const;

  // The statistics of each regime, if each step counts by its membership.
  std::vector<Statistics> pool(const Matrix& membership) const;
  // As `Regime::expected_log_density()` has it, or `Regime::log_densities()` if there are those.
  Matrix log_densities(const Regimes& regimes) const;

 private:
  // The statistics of a run of steps from `first` on, with a row for each.
  const Matrix& chunk_from(int first) const;

  const Objective& objective_;
  std::vector<int> first_rows_;  // Empty without ties.
  int size_;
  std::vector<MarkedStep> marked_;
  mutable std::vector<Matrix> chunks_;
  mutable Matrix spare_;
};

// Each step belongs to each regime of the partition in part. They then speak for their segments.
inline void pool_steps(Partition& partition, const Matrix& membership) {
  partition.set_pools(ChainSteps(partition.objective()).pool(membership));
}

}  // namespace vsbt

#endif  // VSBT_SWITCHING_STEPS_H_
