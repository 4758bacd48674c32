// Fits one series under given terms: the cuts, the weights of the rows and the jumps, in turn.
#ifndef VSBT_SELECTION_REGRESSION_TRIAL_RUNNER_H_
#define VSBT_SELECTION_REGRESSION_TRIAL_RUNNER_H_

#include <set>

#include "selection/regression/trial.h"

namespace vsbt {

class TrialRunner {
 public:
  TrialRunner(std::shared_ptr<const Series> series, const Settings& settings, Monitor& monitor);

  const Series& series() const { return *series_; }
  const Settings& settings() const { return settings_; }
  Monitor& monitor() const { return monitor_; }

  // With these segments, and no sum over the positions of their cuts.
  Trial at(Terms terms, const Segments& segments) const;
  // From nothing. `cell` is the finest length that the first guess resolves.
  Trial search(Terms terms, int cell) const;

  // The two halves of search(). A sketch's score leaves out the sum over the cuts' positions.
  Trial sketch(Terms terms, int cell) const;
  Trial complete(const Trial& sketch) const;
  // How many moves of the series might yet be explained as jumps.
  int abrupt_moves() const { return count_of(abrupt_moves_); }
  // The segments and jumps of `other`, or no change if that is better, without a search.
  Trial carry_over(Terms terms, const Trial& other) const;

  // The same terms, segments and jumps, from a fit of another series: one less another season.
  Trial refit(const Trial& other) const;

  // The same, with the cuts where they are.
  Trial hold(const Trial& other) const;
  // Climbs from `start`.
  Trial improve(const Trial& start) const;

 private:
  std::shared_ptr<const Series> series_with(const std::vector<CutPrior>& jumps, int order) const;
  // With the weights of `from` as a first guess, which climbing must update.
  SharedObjective objective_like(const Trial& from, const std::vector<CutPrior>& jumps) const;
  SharedObjective objective_for(Terms terms, const std::vector<CutPrior>& jumps,
                                const Segments& segments) const;
  Trial drop_idle_jumps(Trial trial) const;
  Trial try_jumps(Trial trial) const;

  std::shared_ptr<const Series> series_;
  const Settings& settings_;
  Monitor& monitor_;
  std::vector<int> abrupt_moves_;
  mutable std::set<std::pair<int, bool>>
      idle_jumps_;  // Rows that failed as jumps, by Student noise.
};

// Replaces each placeholder (see jumps.h) and the segment after it by one segment that starts with
// a jump. The score stays, since the same regime on both sides of the jump would score no less.
void drop_placeholders(Trial& trial);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_TRIAL_RUNNER_H_
