// A wandering baseline as an entry of the shortlist. Its changes are the jumps and the changes of
// noise together.
#ifndef VSBT_SELECTION_WANDER_WANDER_CANDIDATE_H_
#define VSBT_SELECTION_WANDER_WANDER_CANDIDATE_H_

#include "selection/candidate.h"
#include "selection/wander/wander_fit.h"

namespace vsbt {

class WanderCandidate final : public Candidate {
 public:
  WanderCandidate(WanderFit fit, const Settings& settings, Monitor& monitor);

  double score() const override { return fit_.score(); }
  Record terms() const override;
  const Partition& partition() const override { return *partition_; }
  Chains posterior(const Scope& scope) const override;
  Effects effects(const Uncertainty& uncertainty) const override;
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;

  Contribution contribution() const override;
  SharedCandidate held_at(const Segments& segments) const override;

 private:
  // A change is a jump, a cut between regimes of noise, or both. Each is an index, or -1.
  struct Change {
    int cut;
    int jump;
    int noise_cut;
  };

  void list_changes(int min_length);
  void lay_out_segments(const Settings& settings, Monitor& monitor);

  WanderFit fit_;
  std::vector<Change> changes_;
  std::vector<int> noise_regimes_;  // Of each segment.
  // Of the innovations set on the jumps' steps: the series as it would be without the drift.
  SharedObjective steps_;
  std::optional<Partition> partition_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_WANDER_WANDER_CANDIDATE_H_
