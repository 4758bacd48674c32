// A binary tree over time, of any shape, with the prior and the start of each node.
#ifndef VSBT_TREE_TREE_H_
#define VSBT_TREE_TREE_H_

#include <optional>

#include "tree/gate.h"
#include "tree/ranking.h"

namespace vsbt {

struct Node {
  bool is_inner() const { return left > 0; }

  int parent = -1;
  int left = -1;  // The right child is the next node.
  // Rows before the band turn left and rows after it right. Only those in it are routed softly.
  int band_begin = 0;
  int band_end = 0;
  int cut = 0;                   // Where the split starts.
  double split_probability = 0;  // g_s
  // Of a gate on the time t - origin, where the first row has t = 1. A fixed split has none.
  std::optional<GateNormal> gate_prior;
  double origin = 0;
  double start_slope = 1;
  // For a gradual change, the share of each row from `shares_begin` on that lies to the right. The
  // routing starts from it in the band, and a fit reports it if there is no band.
  Column shares;
  int shares_begin = 0;
  Standing standing;      // Of the cut, in a tree from the search.
  int first_regime = -1;  // At the bottom, the regime that the node starts with.
};

// Parents come before their children, level by level.
using Tree = std::vector<Node>;

// The paper's perfect tree, cut greedily or at the user's cuts; without gates, at the midpoints.
Tree perfect_tree(const Objective& objective, bool gated);

// The tree whose leaves are the partition's segments, with each gate's prior on its cut. A node
// splits at the best ranked of its cuts that leaves room for the others within `max_depth`.
Tree ranked_tree(const Partition& partition, const Outline& outline);

}  // namespace vsbt

#endif  // VSBT_TREE_TREE_H_
