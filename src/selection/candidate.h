// A fitted model of any kind, with its best segmentation and a score that compares with all others.
#ifndef VSBT_SELECTION_CANDIDATE_H_
#define VSBT_SELECTION_CANDIDATE_H_

#include "base/gains.h"
#include "base/input.h"
#include "posterior/cut_location.h"
#include "posterior/effects.h"
#include "posterior/segmentations.h"
#include "tree/map_tree.h"

namespace vsbt {

// What every kind of model is given.
struct Task {
  const Input& input;
  const Settings& settings;
  Monitor& monitor;
};

// What one column brings to a search for changes that it shares with others.
struct Contribution {
  const Partition* regimes;  // Its family scores any other segments too.
  double constant;           // The rest of the score, without cuts or jumps.
  std::vector<Gains> jumps;  // Of each jump that it has or may have, before any prior.
};

class Candidate;
using SharedCandidate = std::shared_ptr<Candidate>;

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

  // Whether its regimes follow a Markov chain. Its partition is then the path that it lists.
  virtual bool switches() const { return false; }

  // Settles what does not move the score. It is called once, on the best, before any of the rest.
  virtual void finish() {}
  virtual Chains posterior(const Scope& scope) const {
    return sum_segmentations(partition(), scope);
  }
  // Its own cuts, as a rough sum of its own segmentations sees them.
  Uncertainty uncertainty() const { return summarise(posterior({}), partition()); }
  virtual Effects effects(const Uncertainty& uncertainty) const {
    return measure_effects(partition(), uncertainty);
  }
  // Those of the partition, short of the paper's updates.
  virtual Regimes regimes() const { return partition().posteriors(); }
  // What the paper's updates run on. Its leaves are the partition's segments.
  virtual Tree tree(const Outline& outline) const { return ranked_tree(partition(), outline); }
  // Adds the "result" (see result.h), or for several series the "columns", each with its own.
  // `regimes` are the final ones of `segments`.
  virtual void describe(const Segments& segments, const Regimes& regimes, Record& report) const = 0;

  // The model of one column that this is, or null if it is of several.
  virtual const Candidate* of_one_column() const { return this; }

  // For one column among several, or for a chain over its regimes.
  virtual Contribution contribution() const {
    return {&partition(), score() - partition().score() - sum_over_positions(partition()), {}};
  }
  // The same model with other segments. Null if it cannot be one of several columns.
  virtual SharedCandidate held_at(const Segments& /*segments*/) const { return nullptr; }
  // Makes its regimes those of a chain with this membership: see `pool_steps()`.
  virtual void pool_by(const Matrix& /*membership*/) {}
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_CANDIDATE_H_
