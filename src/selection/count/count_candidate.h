// Regimes of counts in their conjugate family, as an entry of the shortlist. They are reported as
// the regression on their working values.
#ifndef VSBT_SELECTION_COUNT_COUNT_CANDIDATE_H_
#define VSBT_SELECTION_COUNT_COUNT_CANDIDATE_H_

#include "selection/count/count_fit.h"

namespace vsbt {

class CountCandidate final : public Candidate {
 public:
  explicit CountCandidate(CountFit fit) : fit_(std::move(fit)) {}

  double score() const override { return fit_.score(); }
  Record terms() const override;
  const Partition& partition() const override { return fit_.partition(); }
  void finish() override;
  Effects effects(const Uncertainty& uncertainty) const override;
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;

  SharedCandidate held_at(const Segments& segments) const override;
  void pool_by(const Matrix& membership) override { fit_.pool_by(membership); }

 private:
  RegressionFit as_regression() const;

  CountFit fit_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_COUNT_CANDIDATE_H_
