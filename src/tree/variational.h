// The paper's variational inference, on a tree of any shape.
#ifndef VSBT_TREE_VARIATIONAL_H_
#define VSBT_TREE_VARIATIONAL_H_

#include "tree/routing.h"

namespace vsbt {

// What q(z, T) holds for one node.
struct NodeBelief {
  std::vector<int> regimes;  // Those that it may take.
  Column assignment;         // pi'_s, over `regimes`.
  double split = 0;          // g'_s
  double stop = 1;           // 1 - g'_s, which keeps its digits when g'_s is near 1.
  double presence = 1;       // The probability that it is in T.
};

class Variational {
 public:
  // `updaters` has an entry for each of the K regimes.
  Variational(const Objective& objective, Tree tree, std::vector<RegimeUpdater> updaters);
  // The routing refers to the tree.
  Variational(const Variational&) = delete;
  Variational& operator=(const Variational&) = delete;

  // The paper's start fits the gates alone before anything else.
  void fit_gates() { routing_.fit_gates(); }

  // Iterates until the bound rests, or the user's limit.
  void run();

  const Tree& tree() const { return tree_; }
  const Routing& routing() const { return routing_; }
  const std::vector<NodeBelief>& beliefs() const { return beliefs_; }
  const Regimes& regimes() const { return regimes_; }
  const Column& concentration() const { return concentration_; }
  const std::vector<double>& bounds() const { return bounds_; }
  bool converged() const { return converged_; }

 private:
  void start_beliefs();
  void update_regimes();
  void update_paths();
  double update_tree();
  double divergence() const;

  const Objective& objective_;
  Tree tree_;
  Routing routing_;
  std::vector<NodeBelief> beliefs_;
  std::vector<RegimeUpdater> updaters_;
  Column divergences_;          // Of each regime from its prior.
  Regimes regimes_;             // q(theta_k, tau_k)
  Column prior_concentration_;  // alpha
  Column concentration_;        // alpha'
  Column log_share_;            // E ln pi_k
  Matrix forms_;                // Column k gives the expected log density in regime k.
  std::vector<double> bounds_;
  bool converged_ = false;
};

}  // namespace vsbt

#endif  // VSBT_TREE_VARIATIONAL_H_
