// Joined lines, as an entry of the shortlist. They are reported as a regression with a regime for
// each line.
#ifndef VSBT_SELECTION_BENDS_BENT_CANDIDATE_H_
#define VSBT_SELECTION_BENDS_BENT_CANDIDATE_H_

#include "background/bends/bends.h"
#include "selection/regression/regression_candidate.h"

namespace vsbt {

class BentCandidate final : public Candidate {
 public:
  // `fit` has one segment, and `Bends` as its last part.
  explicit BentCandidate(RegressionFit fit);

  double score() const override { return line_.score(); }
  Record terms() const override { return line_.terms(); }
  // Of lines that are free to jump, for the tree.
  const Partition& partition() const override;
  Chains posterior(const Scope& scope) const override;
  Effects effects(const Uncertainty& uncertainty) const override;
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;

  SharedCandidate held_at(const Segments& segments) const override;

 private:
  const RegressionFit& fit() const { return line_.fit(); }
  const Bends& bends() const { return *fit().background.find<Bends>(); }
  LineRows rows() const;
  std::vector<KnotPosterior> knot_posteriors() const;
  // With every knot free to jump and to bend, whose errors allow for doubt about where a bend lies.
  JoinedLines free_lines(const LineRows& rows) const;
  // The level at time 0 and the slope, after `count` knots.
  Eigen::Vector2d line_after(int count) const;
  // The regression that keeps to this line.
  GaussGamma regime_on(const Eigen::Vector2d& line, const Eigen::Matrix2d& covariance) const;

  RegressionCandidate line_;
  GaussGamma belief_;

  mutable SharedObjective free_objective_;
  mutable std::optional<Partition> partition_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_BENDS_BENT_CANDIDATE_H_
