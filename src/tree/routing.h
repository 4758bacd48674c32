// q(u) and q(beta): which node each row passes through.
//
// A node keeps a probability only for its soft rows, those in its own band or an ancestor's. Any
// other row reaches it surely or not at all, and enters through the table of statistics.
#ifndef VSBT_TREE_ROUTING_H_
#define VSBT_TREE_ROUTING_H_

#include "tree/tree.h"

namespace vsbt {

class Routing {
 public:
  // Every row starts on its side of each cut, unless the node has shares.
  Routing(const Objective& objective, const Tree& tree);

  void fit_gates();
  void update_gates();

  // The update of q(u). Column s of `leaf_forms`, times a row's statistics, is the paper's diamond.
  void update_paths(const Matrix& leaf_forms);

  // Column s holds the statistics of all rows, each weighted by q_{s,t}.
  const Matrix& statistics() const { return statistics_; }

  // E ln h(u | beta, xi) - E ln q(u) - KL(q(beta) || p(beta)), just after update_paths().
  double bound_terms() const;

  const Gate& gate(int s) const { return states_[s].gate; }

  // For each row of the node's band, the chance of turning right.
  Column band_turns(int s) const;

 private:
  struct State {
    int begin = 0;  // The rows that can reach the node.
    int end = 0;
    std::vector<int> rows;    // The soft ones.
    std::vector<int> source;  // Their places among the parent's soft rows, or -1.
    std::vector<int> column;  // Their places in soft_statistics_.
    Statistics sure;          // Of the other rows.
    // An entry for each soft row, then for each point that stands for sure rows at the gate.
    Column reach;  // q_{s,t}
    Column right;  // varpi'_{t,s,s_1}
    Gate gate;
    Column left_message;
    Column right_message;
    Column turn_terms;  // E ln h - E ln q of the turn.
  };

  void list_soft_rows(int s, const std::vector<int>& all_soft);
  void lay_out(int s);
  double choose_turn(const Node& node, State& state, int i);
  void spread_reach();

  const Objective& objective_;
  const Tree& tree_;
  std::vector<State> states_;
  Matrix soft_statistics_;  // A column for each row that is soft anywhere.
  Matrix statistics_;
};

}  // namespace vsbt

#endif  // VSBT_TREE_ROUTING_H_
