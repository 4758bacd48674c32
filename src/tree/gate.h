// One logistic gate: q(beta_s) and its xi, over a fixed set of times.
#ifndef VSBT_TREE_GATE_H_
#define VSBT_TREE_GATE_H_

#include "base/monitor.h"
#include "base/numerics.h"

namespace vsbt {

// N(beta | mean, precision^-1), where beta is (slope, intercept).
struct GateNormal {
  Eigen::Vector2d mean;
  Eigen::Matrix2d precision;
};

class Gate {
 public:
  Gate() = default;
  // q(beta) starts with the prior's precision.
  Gate(const GateNormal& prior, const Eigen::Vector2d& start, Column times);

  // For a start that is known far better than the prior says: xi follows its mean alone.
  void trust_start();

  // The update of q(beta), then of xi. `reach` is q_{s,t}; `right` is the chance of turning right.
  void update(const Column& reach, const Column& right);

  // Repeats the update, with the routing fixed, until the mean rests.
  void fit(const Column& reach, const Column& right, Monitor& monitor);

  // E ln h(u | beta, xi) at the i-th time, for each turn u.
  double log_left(int i) const { return log_turn(i, -linear_[i]); }
  double log_right(int i) const { return log_turn(i, linear_[i]); }

  // KL(q(beta) || p(beta))
  double divergence() const;

  const GateNormal& posterior() const { return posterior_; }

 private:
  void update_xi();
  double log_turn(int i, double lean) const { return log_likelier_[i] + std::min(lean, 0.0); }

  GateNormal prior_;
  GateNormal posterior_;
  Column times_;
  Column linear_;        // eta' t~
  Column curvature_;     // 2 lambda(xi)
  Column log_likelier_;  // E ln h of the turn that the gate favours.
};

}  // namespace vsbt

#endif  // VSBT_TREE_GATE_H_
