#include "tree/map_tree.h"

namespace vsbt {
namespace {

struct Split {
  int cut;
  int earlier;  // The child that takes the rows before the cut.
  int later;
};

Split split_of(const Variational& fit, const MapNode& place) {
  const Node& node = fit.tree()[place.source];
  if (!node.gate_prior) {
    return {std::clamp(node.cut, place.begin, place.end), node.left, node.left + 1};
  }
  const Eigen::Vector2d& gate = fit.routing().gate(place.source).posterior().mean;
  const double crossing =
      gate[0] != 0 ? node.origin - gate[1] / gate[0] : (gate[1] > 0 ? -kInfinity : kInfinity);
  const int cut = static_cast<int>(std::clamp<double>(crossing, place.begin, place.end));
  const int flipped = static_cast<int>(gate[0] < 0);
  return {cut, node.left + flipped, node.left + 1 - flipped};
}

void add_children(std::vector<MapNode>& nodes, int index, const Split& split) {
  nodes[index].cut = split.cut;
  const MapNode parent = nodes[index];
  nodes.push_back({split.earlier, index, parent.depth + 1, parent.begin, split.cut});
  nodes.push_back({split.later, index, parent.depth + 1, split.cut, parent.end});
}

}  // namespace

// The recursion of context tree weighting, with a maximum in place of the sum.
std::vector<bool> most_probable_leaves(const Variational& fit) {
  const Tree& tree = fit.tree();
  std::vector<double> best(tree.size());
  std::vector<bool> splits(tree.size());
  for (int s = count_of(tree) - 1; s >= 0; --s) {
    if (!tree[s].is_inner()) continue;
    const double whole = std::log(fit.beliefs()[s].stop);
    const double divided =
        std::log(fit.beliefs()[s].split) + best[tree[s].left] + best[tree[s].left + 1];
    splits[s] = divided > whole;
    best[s] = std::max(whole, divided);
  }
  std::vector<bool> leaves(tree.size());
  for (int s = 0; s < count_of(tree); ++s) {
    const bool present = s == 0 || splits[tree[s].parent];
    leaves[s] = present && !splits[s];
    splits[s] = present && splits[s];
  }
  return leaves;
}

std::vector<MapNode> read_map_tree(const Variational& fit, int rows) {
  const std::vector<bool> leaves = most_probable_leaves(fit);
  std::vector<MapNode> nodes{{0, -1, 0, 0, rows}};
  for (int index = 0; index < count_of(nodes);) {
    MapNode& node = nodes[index];
    if (leaves[node.source]) {
      const NodeBelief& belief = fit.beliefs()[node.source];
      int best = 0;
      belief.assignment.maxCoeff(&best);
      node.regime = belief.regimes[best];
      ++index;
      continue;
    }
    const Split split = split_of(fit, node);
    if (split.cut > node.begin && split.cut < node.end) {
      add_children(nodes, index++, split);
    } else {
      node.source = split.cut == node.end ? split.earlier : split.later;
    }
  }
  return nodes;
}

std::vector<MapNode> read_searched_tree(const Tree& tree, int rows) {
  std::vector<MapNode> nodes{{0, -1, 0, 0, rows}};
  for (int index = 0; index < count_of(nodes); ++index) {
    const Node& node = tree[nodes[index].source];
    nodes[index].regime = node.first_regime;
    nodes[index].standing = node.standing;
    if (node.is_inner()) add_children(nodes, index, {node.cut, node.left, node.left + 1});
  }
  return nodes;
}

Segments leaves_in_order(const std::vector<MapNode>& nodes) {
  Segments leaves;
  for (const MapNode& node : nodes) {
    if (node.regime >= 0) leaves.push_back({node.begin, node.end, node.regime});
  }
  std::sort(leaves.begin(), leaves.end(),
            [](const Segment& a, const Segment& b) { return a.begin < b.begin; });
  return leaves;
}

}  // namespace vsbt
