#include "tree/tree_report.h"

namespace vsbt {
namespace {

// Rows that are each part of both regimes, rather than routed to one of them.
bool is_blend(const Node& node) {
  return node.shares.size() > 0 && node.band_begin == node.band_end;
}

int first_shared_row(const Node& node) {
  return is_blend(node) ? node.shares_begin : node.band_begin;
}

Record describe_assignment(const std::vector<NodeBelief>& beliefs) {
  std::vector<int> node;
  std::vector<int> regime;
  std::vector<double> probability;
  for (int s = 0; s < count_of(beliefs); ++s) {
    for (int i = 0; i < count_of(beliefs[s].regimes); ++i) {
      if (beliefs[s].assignment[i] < 1e-16) continue;
      node.push_back(s + 1);
      regime.push_back(beliefs[s].regimes[i] + 1);
      probability.push_back(beliefs[s].assignment[i]);
    }
  }
  return Record::of({{"node", node}, {"regime", regime}, {"probability", probability}});
}

}  // namespace

Record describe(const Variational& fit) {
  const Tree& tree = fit.tree();
  std::vector<Record> routing(tree.size());
  Matrix gates = Matrix::Constant(count_of(tree), 5, kNotANumber);
  for (int s = 0; s < count_of(tree); ++s) {
    if (!tree[s].gate_prior) continue;
    routing[s] = is_blend(tree[s]) ? tree[s].shares : fit.routing().band_turns(s);
    const auto& [mean, precision] = fit.routing().gate(s).posterior();
    gates.row(s) << mean[0], mean[1], precision(0, 0), precision(0, 1), precision(1, 1);
  }
  return Record::of(
      {{"left", Record::each(tree, [](const Node& node) { return from_one(node.left); })},
       {"before_band", Record::each(tree, first_shared_row)},
       {"routing", std::move(routing)},
       {"gate_origin", Record::each(tree, [](const Node& node) { return node.origin; })},
       {"gate_mean", Matrix(gates.leftCols(2))},
       {"gate_precision", Matrix(gates.rightCols(3))},
       {"split_probability",
        Record::each(fit.beliefs(), [](const NodeBelief& belief) { return belief.split; })},
       {"assignment", describe_assignment(fit.beliefs())},
       {"map_leaf", most_probable_leaves(fit)},
       {"regimes", count_of(fit.regimes())},
       {"concentration", fit.concentration()}});
}

Record describe(const std::vector<MapNode>& nodes) {
  const auto column = [&nodes](auto get) { return Record::each(nodes, get); };
  return Record::of(
      {{"source", column([](const MapNode& node) { return from_one(node.source); })},
       {"parent", column([](const MapNode& node) { return from_one(node.parent); })},
       {"depth", column([](const MapNode& node) { return node.depth; })},
       {"start", column([](const MapNode& node) { return from_one(node.begin); })},
       {"end", column([](const MapNode& node) { return node.end; })},
       {"split", column([](const MapNode& node) { return from_one(node.cut - 1); })},
       {"regime", column([](const MapNode& node) { return from_one(node.regime); })},
       {"rank", column([](const MapNode& node) { return from_one(node.standing.rank - 1); })},
       {"worth", column([](const MapNode& node) { return node.standing.worth; })},
       {"own_worth", column([](const MapNode& node) { return node.standing.own_worth; })},
       {"evidence", column([](const MapNode& node) { return node.standing.evidence; })}});
}

}  // namespace vsbt
