// A regression with handovers, as an entry of the shortlist.
#ifndef VSBT_SELECTION_GRADUAL_GRADUAL_CANDIDATE_H_
#define VSBT_SELECTION_GRADUAL_GRADUAL_CANDIDATE_H_

#include "selection/gradual/gradual_fit.h"
#include "selection/regression/regression_candidate.h"

namespace vsbt {

class GradualCandidate final : public Candidate {
 public:
  explicit GradualCandidate(GradualFit fit);

  double score() const override { return score_; }
  Record terms() const override;
  const Partition& partition() const override { return routed_ ? *routed_ : sharp_.partition(); }
  void finish() override;
  Chains posterior(const Scope& scope) const override;
  Effects effects(const Uncertainty& uncertainty) const override;
  // The rows of the partition have not been routed yet.
  Regimes regimes() const override { return sharp_.partition().posteriors(); }
  Tree tree(const Outline& outline) const override;
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;

 private:
  struct Placed {
    Handover handover;
    int change;  // Which cut it is.
    int begin;   // The first row of `shares`.
    Column shares;
    double inflation;
  };

  void route_drawn_rows(const Column& offset);

  RegressionCandidate sharp_;  // Of the values less `offset_`.
  Column offset_;
  std::vector<Handover> handovers_;
  double score_;
  std::vector<Placed> placed_;
  // What the paper's updates run on, if any rows are drawn from one regime or the other: those
  // rows as they were, for the gates to route.
  SharedObjective routed_objective_;
  std::optional<Partition> routed_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_GRADUAL_GRADUAL_CANDIDATE_H_
