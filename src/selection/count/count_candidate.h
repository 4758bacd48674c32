// A model of counts as an entry of the shortlist.
#ifndef VSBT_SELECTION_COUNT_COUNT_CANDIDATE_H_
#define VSBT_SELECTION_COUNT_COUNT_CANDIDATE_H_

#include <utility>

#include "background/count/rate_filter.h"
#include "selection/count/count_fit.h"

namespace vsbt {

class CountCandidate : public Candidate {
 public:
  // `log_prior` is that of the family.
  CountCandidate(CountFit fit, double log_prior) : fit_(std::move(fit)), log_prior_(log_prior) {}

  double score() const override { return fit_.score() + log_prior_; }
  Record terms() const override;
  const Partition& partition() const override { return fit_.partition(); }
  void finish() override;
  Effects effects(const Uncertainty& uncertainty) const override;
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;

 protected:
  // Each row's baseline and its prediction are links net of the multiplier. `last` is what is
  // believed at the end.
  void describe_with(const Column& level, const Column& predicted, const Drift& drift,
                     const RateBelief& last, Record& report) const;

  CountFit fit_;
  double log_prior_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_COUNT_CANDIDATE_H_
