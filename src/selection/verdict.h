// From the shortlist to one answer: the model to report, and its uncertainty averaged over all.
#ifndef VSBT_SELECTION_VERDICT_H_
#define VSBT_SELECTION_VERDICT_H_

#include "importance/outline.h"
#include "selection/shortlist.h"

namespace vsbt {

struct Verdict {
  SharedCandidate reported;
  Record posterior;  // See `describe_posterior()`.
  Effects effects;
  std::vector<Record> models;  // The reported one first.
};

// The "posterior" itself, and its summaries for these changes: the "changes", the "probability" of
// one after each row, and the "no_change_probability".
Record describe_posterior(const Mixture& mixture, const Uncertainty& uncertainty, int rows);

using PatternFinder = std::function<std::vector<PatternChange>(const Candidate&, const Misfit&)>;

// The best model is reported, unless the posterior bears out another's number of changes better.
// `patterns_of` is asked once, about that model: see pattern_cuts.h.
Verdict reach_verdict(const Shortlist& shortlist, const Task& task,
                      const PatternFinder& patterns_of);

}  // namespace vsbt

#endif  // VSBT_SELECTION_VERDICT_H_
