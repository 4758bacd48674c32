// A fitted model of any kind, with its best segmentation and a score that compares with all others.
#ifndef VSBT_SELECTION_CANDIDATE_H_
#define VSBT_SELECTION_CANDIDATE_H_

#include "base/input.h"
#include "posterior/effects.h"
#include "tree/map_tree.h"

namespace vsbt {

// What every kind of model is given.
struct Task {
  const Input& input;
  const Settings& settings;
  Monitor& monitor;
};

class Candidate {
 public:
  virtual ~Candidate() = default;

  // The log joint probability of the model, its segments and the user's values, in the user's
  // units, summed over the position of each cut.
  virtual double score() const = 0;
  // The "family", "order", "trend", "noise", "wander" and "season" (periods), and any more that
  // tell it from other models of its kind.
  virtual Record terms() const = 0;
  virtual const Partition& partition() const = 0;

  // Settles what does not move the score. It is called once, on the best, before any of the rest.
  virtual void finish() {}
  virtual Uncertainty uncertainty() const { return assess(partition()); }
  virtual Effects effects(const Uncertainty& uncertainty) const {
    return measure_effects(partition(), uncertainty);
  }
  // What the paper's updates run on. Its leaves are the partition's segments.
  virtual Tree tree(const Outline& outline) const { return ranked_tree(partition(), outline); }
  // Adds the "kind" that says how R reads the rest, and under "rows" the one-step predictions,
  // "fitted", in the user's units. `regimes` are the final ones of `segments`.
  virtual void describe(const Segments& segments, const Regimes& regimes, Record& report) const = 0;
};

using SharedCandidate = std::shared_ptr<Candidate>;

}  // namespace vsbt

#endif  // VSBT_SELECTION_CANDIDATE_H_
