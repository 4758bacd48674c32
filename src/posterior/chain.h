// A posterior over the cuts of a stretch: a Markov chain from each change to the next. One model's
// posterior is a few independent chains, and a fit's is the mixture of those of its models.
#ifndef VSBT_POSTERIOR_CHAIN_H_
#define VSBT_POSTERIOR_CHAIN_H_

#include "base/gains.h"
#include "base/record.h"
#include "base/ties.h"

namespace vsbt {

// Where one change may be, given that it is there.
struct Site {
  // `weights` need not add up to 1.
  static Site weighed(int cut, int first, const Eigen::Ref<const Column>& weights);
  // The gains count less by the factor `misfit`.
  static Site from(const Gains& places, int cut, double misfit = 1);

  // Forgets the shape of bars that cannot be seen, if the site has this probability.
  void flatten_if_faint(double probability);
  // Adds its mass, times `share`, to out[position - offset].
  void add_to(Eigen::Ref<Column> out, int offset, double share) const;

  int cut;  // The position that stands for all.
  int first;
  int rows = 1;
  Column mass{};           // Of each position. Empty if they are even.
  bool is_listed = false;  // It is one of the model's own cuts.
  double width = 0;        // The rows from 10% to 90% of a handover.
  // The regimes that it leaves and enters, where a few take turns. Otherwise -1.
  int before = -1;
  int after = -1;
};

// In place of a site: the chain's start, or its end.
constexpr int kNoSite = -1;

// The probability that the chain has `count` changes up to site `from`, and its next at `to`.
struct Edge {
  int count;
  int from;
  int to;
  double probability;
};

struct Chain {
  // A listed change, or another, that is there or not whatever the others do.
  static Chain lone(Site site, double log_odds, bool is_listed);
  // One more change at one of these places, or none. `log_odds` are the prior's, at each.
  static Chain unlisted(const Gains& places, double log_odds);

  // That each site has a change.
  std::vector<double> visits() const;
  // That the chain has so many changes.
  double probability_of(int count) const;
  int count_listed() const;
  // Gives each number of changes this probability, and keeps the rest as it is given the number.
  void set_counts(const Column& law);
  // Leaves out the edges that are less probable than `least`, and the sites that only they reach.
  void trim(double least);
  // Moves what lies among the rows of one time to before them.
  void move_out_of(const Ties& ties);

  std::vector<Site> sites;  // In order.
  std::vector<Edge> edges;  // In order of their counts.
};

using Chains = std::vector<Chain>;

// One model's part in a mixture.
struct WeighedChains {
  const Chains* chains;
  double weight;
};

using Mixture = std::vector<WeighedChains>;

// As R/model-posterior.R reads it.
Record describe(const Mixture& mixture);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_CHAIN_H_
