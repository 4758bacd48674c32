// Searches for the number of regimes that take turns, in a model of any kind.
#ifndef VSBT_SELECTION_SWITCHING_CHAIN_SEARCH_H_
#define VSBT_SELECTION_SWITCHING_CHAIN_SEARCH_H_

#include "selection/shortlist.h"
#include "selection/switching/switching_candidate.h"
#include "selection/switching/switching_screen.h"

namespace vsbt {

class ChainSearch {
 public:
  // Fits all but the chain of a model again, given a path.
  using Hold = std::function<SharedCandidate(const Candidate&, const Segments&)>;

  // A chain that scores less than `least` is of no interest.
  ChainSearch(const Settings& settings, double least, Hold hold);

  // From one regime, by splitting. If the model `adapts`, it has taken much of what a chain would
  // explain for noise, and gives that up once it is held at a path. Returns the chains that it came
  // to whose regimes are distinct, however far behind they are.
  std::vector<MarkovFit> grow(const SharedCandidate& model, const Covariates& covariates,
                              bool adapts);
  // From the regimes of the model's own partition.
  void start_from_partition(const SharedCandidate& model);
  // From a chain of another model. Returns the score that it came to.
  double carry(const SharedCandidate& model, MarkovFit fit, bool tries_dwells = false);
  // From a chain of the same terms on a part of the model's rows.
  void extend(const SharedCandidate& model, const ChainedModel& part);

  // Null if there is none.
  const SwitchingCandidate* best() const;
  const Shortlist& found() const { return found_; }

 private:
  double least() const;
  // So many were asked for, and are kept however badly they do. Otherwise 0.
  int fewest_regimes() const;
  int most_regimes() const;
  bool is_allowed(const MarkovFit& fit, const Segments& path) const;
  // As `MarkovModel::climb()`, with `least` for the score of the whole model.
  MarkovFit climb(const ChainedModel& chained, MarkovFit start, double tolerance,
                  double least) const;
  // With each dwell in turn, until one is clearly too long.
  void lengthen_dwell(ChainedModel& chained, double least) const;
  MarkovFit best_split(const ChainedModel& chained, const Covariates& covariates,
                       double least) const;
  // Fits the model and the chain in turn, and keeps what comes of it if that is allowed.
  bool settle(ChainedModel& chained);
  bool settle_with_pins(ChainedModel& chained, const MarkovFit& start);

  const Settings& settings_;
  double least_;
  Hold hold_;
  Shortlist found_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_SWITCHING_CHAIN_SEARCH_H_
