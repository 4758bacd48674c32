// A model of any kind whose regimes follow a Markov chain, as an entry of the shortlist.
#ifndef VSBT_SELECTION_SWITCHING_SWITCHING_CANDIDATE_H_
#define VSBT_SELECTION_SWITCHING_SWITCHING_CANDIDATE_H_

#include "selection/candidate.h"
#include "switching/markov_fit.h"

namespace vsbt {

// A model, and a chain over its regimes.
struct ChainedModel {
  // `model` lends its terms and its background. The fit has yet to be climbed.
  ChainedModel(SharedCandidate model, MarkovFit fit);

  double score() const { return constant + fit.score; }

  SharedCandidate model;
  std::shared_ptr<const MarkovModel> markov;
  double constant;  // What the model's score has beside its partition's.
  MarkovFit fit;
};

class SwitchingCandidate final : public Candidate {
 public:
  // The model's segments are the path that is listed, with the chain's regimes. Nothing else holds
  // the model, whose regimes become those of all paths together. `is_shared` says that they have
  // more in common than the user asked for.
  SwitchingCandidate(ChainedModel chained, double score, bool is_shared);

  const ChainedModel& chained() const { return chained_; }
  double score() const override { return score_; }
  Record terms() const override;
  const Partition& partition() const override { return model().partition(); }
  bool switches() const override { return true; }
  void finish() override;
  Chains posterior(const Scope& scope) const override;
  Effects effects(const Uncertainty& uncertainty) const override {
    return model().effects(uncertainty);
  }
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;
  const Candidate* of_one_column() const override {
    return model().of_one_column() != nullptr ? this : nullptr;
  }

 private:
  const Candidate& model() const { return *chained_.model; }
  // Where a column's forecast starts.
  void describe_state(Record& result) const;

  ChainedModel chained_;
  double score_;
  bool is_shared_;
  Matrix transitions_;  // These two once it is finished.
  std::optional<PathWeights> weights_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_SWITCHING_SWITCHING_CANDIDATE_H_
