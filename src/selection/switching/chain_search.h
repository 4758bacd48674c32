// Searches for the number of regimes that take turns, in a model of any kind.
#ifndef VSBT_SELECTION_SWITCHING_CHAIN_SEARCH_H_
#define VSBT_SELECTION_SWITCHING_CHAIN_SEARCH_H_

#include "selection/shortlist.h"
#include "selection/switching/switching_candidate.h"
#include "switching/splits.h"

namespace vsbt {

// Whether the settings allow a chain.
bool may_switch(const Settings& settings);

// Whether regimes come back too often to be sure that the search has found every switch.
bool regimes_return(const Partition& partition);

// Whether a model is so far from fitting that more terms would not make a chain fit. One that is
// asked for gets them anyway.
bool is_past_chains(const Partition& partition);

// Whether its lags carry the baseline in most rows, which leaves no state to come back to.
bool mostly_drifts(const Partition& partition);

class ChainSearch {
 public:
  // Fits all but the chain of a model again, given a path.
  using Hold = std::function<SharedCandidate(const Candidate&, const Segments&)>;

  // A chain that scores less than `least` is of no interest.
  ChainSearch(const Settings& settings, double least, Hold hold);

  // From one regime, by splitting. If the model `adapts`, it has taken much of what a chain would
  // explain for noise, and gives that up once it is held at a path. Returns the chain that it came
  // to for each number of regimes, however far behind.
  std::vector<MarkovFit> grow(const SharedCandidate& model, const Covariates& covariates,
                              bool adapts);
  // From the regimes of the model's own partition.
  void start_from_partition(const SharedCandidate& model);
  // From a chain of another model. Returns the score that it came to.
  double carry(const SharedCandidate& model, MarkovFit fit);

  // Null if there is none.
  const SwitchingCandidate* best() const;
  const Shortlist& found() const { return found_; }

 private:
  double least() const;
  int most_regimes() const;
  bool is_forced(int regimes) const;
  bool is_allowed(const MarkovFit& fit, const Segments& path) const;
  MarkovFit best_split(const ChainedModel& chained, const Covariates& covariates,
                       double least) const;
  // Fits the model and the chain in turn, and keeps what comes of it if that is allowed.
  bool settle(ChainedModel& chained);

  const Settings& settings_;
  double least_;
  Hold hold_;
  Shortlist found_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_SWITCHING_CHAIN_SEARCH_H_
