// A few regimes of any family that follow a Markov chain, fitted by variational Bayes (MacKay,
// 1997; Beal, 2003). The bound sums over all paths, and integrates out the regimes and the
// transitions.
#ifndef VSBT_SWITCHING_MARKOV_FIT_H_
#define VSBT_SWITCHING_MARKOV_FIT_H_

#include "switching/forward_backward.h"

namespace vsbt {

struct MarkovFit {
  int regimes() const { return static_cast<int>(moves.cols()); }
  double switches() const { return moves.sum() - moves.trace(); }
  // With the stays that the dwell asks for.
  Matrix all_moves() const;
  // Of the two regimes that are most alike in this: how much of what a step says of which of them
  // it has is left at the next.
  double memory() const;
  // Of the regime that is least clear: how much of the variance of being in it the data explain.
  double separation() const;
  // The same as a start for a chain with another dwell.
  MarkovFit with_dwell(int steps) const;
  // The same as a start for a chain with one lag, whose spells start afresh.
  MarkovFit afresh() const;
  bool is_afresh() const { return stayed.size() > 0; }
  // By how much each step counts in the posterior of each regime.
  const Matrix& counted() const { return is_afresh() ? stayed : membership; }
  // With regime `order[k]` as number k.
  MarkovFit reordered(const std::vector<int>& order) const;

  Matrix membership;  // These three are as in `Smoothed`.
  Matrix moves;
  Vector is_free{};
  int dwell = 1;
  // The log joint probability of the chain and the rows. It compares with `Partition::score()`.
  double score = -kInfinity;
  Segments pins{};  // Steps that must have these regimes.
  Matrix stayed{};  // As in `Smoothed`.
};

// Each step has the regime `path[step]`. It has no score yet.
MarkovFit along_path(const std::vector<int>& path, int regimes);

// Those into and within segments [first, end) of a path.
Matrix moves_along(const Segments& path, int first, int end, int regimes);

// The log prior of a chain with so many regimes, and of a path that makes these moves.
double log_prior_of_moves(const Matrix& moves);

// The probability of each regime at a step after the first, or at the one after the last, if the
// steps from there on have no values.
Vector regimes_ahead(const MarkovFit& fit, int step);

class MarkovModel {
 public:
  // The weights of the rows must be those that suit the partition.
  explicit MarkovModel(const Partition& partition);

  const ChainSteps& steps() const { return steps_; }
  // `pools` are those of the fit, and become those of the next.
  MarkovFit update(const MarkovFit& fit, std::vector<Statistics>& pools) const;
  // Updates until the score rests to within `tolerance`, or cannot get to `least`, or the fit is
  // one to give up. Then, or if a regime is left without rows, it has no regimes.
  MarkovFit climb(MarkovFit fit, double tolerance, double least,
                  const std::function<bool(const MarkovFit&)>& gives_up) const;
  std::vector<Statistics> pools_of(const MarkovFit& fit) const {
    return steps_.pool(fit.counted());
  }
  PathWeights weights_of(const MarkovFit& fit) const;
  // The Dirichlet posterior of each regime's transitions, as a row. Moves that were only inferred
  // count for less than moves that were seen.
  Matrix transitions_of(const MarkovFit& fit) const;

 private:
  // What the regimes' posteriors make of the evidence of any rows: a line through that of `pools`.
  struct Tangents {
    double at(const std::vector<Statistics>& pools) const;

    Regimes regimes;
    std::vector<Statistics> slopes;
    double divergence = 0;  // Of the posteriors from the prior.
  };

  Tangents tangents_at(const std::vector<Statistics>& pools) const;
  PathWeights weigh(const MarkovFit& fit, const Regimes& regimes) const;

  ChainSteps steps_;
  double log_constant_ = 0;  // What the densities leave out.
};

}  // namespace vsbt

#endif  // VSBT_SWITCHING_MARKOV_FIT_H_
