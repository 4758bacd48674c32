// What a fit lists and draws of its posterior: how sure each change is, where it lies, and the
// probability of a change after each row.
#ifndef VSBT_POSTERIOR_UNCERTAINTY_H_
#define VSBT_POSTERIOR_UNCERTAINTY_H_

#include "posterior/chain.h"
#include "search/partition.h"

namespace vsbt {

struct ChangePosterior {
  // The positions [first, end) that hold all but its tails, with a little slack.
  std::pair<int, int> bulk() const;

  double existence;
  int first;         // The position of the first entry of `mass`.
  Column mass;       // Of each position, given that the change exists.
  double width = 0;  // The rows from 10% to 90% of a handover.
};

struct Uncertainty {
  std::vector<ChangePosterior> changes;
};

// Models with lags date an abrupt change differently by about this many rows.
constexpr int kDatingSlack = 2;

// In a segmentation, a listed cut has its nearest change, if that lies between the listed cuts
// beside it and is not taken by one of them. A `known` cut has only a change in its very place.
// A change is another one if it lies outside the bulk that the cut has in its `own` model, or,
// in that model, if it is of another chain.
Uncertainty summarise(const Mixture& mixture, const std::vector<int>& cuts,
                      const std::vector<int>& known, const Uncertainty* own = nullptr);

// The same for the cuts of a partition, under one model.
Uncertainty summarise(Chains chains, const Partition& partition);

// Entry t is the probability of a change after row t.
Column change_probabilities(const Mixture& mixture, int rows);

// Those of 0 to `most` changes.
Column count_probabilities(const Mixture& mixture, int most);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_UNCERTAINTY_H_
