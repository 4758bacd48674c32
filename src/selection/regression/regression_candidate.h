// A regression with its background, as an entry of the shortlist.
#ifndef VSBT_SELECTION_REGRESSION_REGRESSION_CANDIDATE_H_
#define VSBT_SELECTION_REGRESSION_REGRESSION_CANDIDATE_H_

#include "selection/candidate.h"
#include "selection/regression/backfit.h"
#include "selection/result.h"
#include "switching/steps.h"

namespace vsbt {

// What all models of one column of measurements report alike.
Record regression_terms(const Series& series, Terms terms, const Background& background,
                        const std::vector<double>& regime_periods, bool wander);

class RegressionCandidate : public Candidate {
 public:
  explicit RegressionCandidate(RegressionFit fit) : fit_(std::move(fit)) {}

  const RegressionFit& fit() const { return fit_; }
  // Other kinds of model start from this, and put in what they know better.
  Result result(const Segments& segments, const Regimes& regimes) const;
  double score() const override { return fit_.score(); }
  Record terms() const override;
  const Partition& partition() const override { return fit_.trial.partition; }
  void finish() override;
  Effects effects(const Uncertainty& uncertainty) const override;

  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;

  Contribution contribution() const override {
    return {&partition(), fit_.score() - partition().score() - fit_.trial.log_positions, {}};
  }
  SharedCandidate held_at(const Segments& segments) const override;
  void pool_by(const Matrix& membership) override { pool_steps(fit_.trial.partition, membership); }

 protected:
  RegressionFit fit_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_REGRESSION_CANDIDATE_H_
