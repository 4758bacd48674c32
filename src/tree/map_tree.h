// The most probable tree, with a range of rows for each node.
#ifndef VSBT_TREE_MAP_TREE_H_
#define VSBT_TREE_MAP_TREE_H_

#include "tree/variational.h"

namespace vsbt {

struct MapNode {
  int source;  // The node of the variational tree.
  int parent;  // Among the MapNodes; -1 at the root.
  int depth;
  int begin;
  int end;
  int cut = -1;     // -1 in a leaf.
  int regime = -1;  // -1 in an inner node.
  Standing standing{};
};

// Whether each node is a leaf of the tree that maximises q(T).
std::vector<bool> most_probable_leaves(const Variational& fit);

// That tree, cut where each gate crosses one half. A split that sends no row to one side is left
// out, and its other side takes its place.
std::vector<MapNode> read_map_tree(const Variational& fit, int rows);

// The whole of a tree from the search, whose cuts and regimes have been settled already.
std::vector<MapNode> read_searched_tree(const Tree& tree, int rows);

Segments leaves_in_order(const std::vector<MapNode>& nodes);

}  // namespace vsbt

#endif  // VSBT_TREE_MAP_TREE_H_
