#include "tree/tree.h"

#include <utility>

#include "search/greedy.h"

namespace vsbt {
namespace {

constexpr int kCrowdedSegments = 128;

using Range = std::pair<int, int>;

void add_children(Tree& tree, int parent) {
  tree[parent].left = count_of(tree);
  tree.resize(tree.size() + 2);
  tree[tree[parent].left].parent = tree.back().parent = parent;
}

// The paper's gate: slope 1, crossing at `crossing`, with unit precision. The user's overrides it.
GateNormal gate_prior(const TreePrior& prior, int node, double crossing) {
  GateNormal normal{{1, -crossing}, Eigen::Matrix2d::Identity()};
  if (!prior.gate_mean.empty()) normal.mean = entry_for(prior.gate_mean, node);
  if (!prior.gate_precision.empty()) normal.precision = entry_for(prior.gate_precision, node);
  return normal;
}

// The middle one of the user's cuts inside the rows, or else the greedy cut.
int starting_cut(const Objective& objective, Range rows) {
  const std::vector<int>& cuts = objective.settings.start_cuts;
  const auto first = std::upper_bound(cuts.begin(), cuts.end(), rows.first);
  const auto last = std::lower_bound(cuts.begin(), cuts.end(), rows.second);
  return first < last ? first[(last - first - 1) / 2]
                      : greedy_cut(objective, rows.first, rows.second);
}

// Fixed splits cannot start on the changes, but their regimes can: one for each of these segments.
std::vector<int> baseline_cuts(const Objective& objective) {
  const Settings& settings = objective.settings;
  if (settings.start == Start::kGiven) return settings.start_cuts;
  return pruned_greedy_cuts(objective, static_cast<int>(std::log2(settings.max_regimes)));
}

// The segment that starts the right side, where neither side may have more than `room` of them.
int best_split(const std::vector<Standing>& standings, Range segments, int room) {
  const auto [first, last] = segments;
  const int most = std::clamp(room, (last - first + 1) / 2, last - first - 1);
  int best = last - most;
  for (int i = best + 1; i <= first + most; ++i) {
    if (standings[i - 1].rank < standings[best - 1].rank) best = i;
  }
  return best;
}

}  // namespace

Tree perfect_tree(const Objective& objective, bool gated) {
  const Settings& settings = objective.settings;
  const int leaves = settings.max_segments();
  Tree tree(1);
  std::vector<Range> rows{{0, objective.rows()}};
  for (int s = 0, width = 1; s < leaves - 1; ++s) {
    if (s + 1 == 2 * width) width *= 2;
    add_children(tree, s);
    Node& node = tree[s];
    const double midpoint = (s + 1 - width + 0.5) * objective.rows() / width;
    node.split_probability = entry_for(settings.tree_prior.split_probability, s);
    node.cut = gated ? starting_cut(objective, rows[s]) : static_cast<int>(midpoint);
    node.band_begin = gated ? 0 : node.cut;
    node.band_end = gated ? objective.rows() : node.cut;
    if (gated) node.gate_prior = gate_prior(settings.tree_prior, s, midpoint);
    const Range own = rows[s];
    rows.insert(rows.end(), {{own.first, node.cut}, {node.cut, own.second}});
  }
  const std::vector<int> cuts = gated ? std::vector<int>() : baseline_cuts(objective);
  for (std::int64_t leaf = 0; leaf < leaves; ++leaf) {
    const int s = leaves - 1 + static_cast<int>(leaf);
    const int middle = (rows[s].first + rows[s].second) / 2;
    const std::int64_t regime =
        gated ? leaf * settings.max_regimes / leaves
              : std::upper_bound(cuts.begin(), cuts.end(), middle) - cuts.begin();
    tree[s].first_regime = static_cast<int>(regime % settings.max_regimes);
  }
  return tree;
}

Tree ranked_tree(const Partition& partition, const Outline& outline) {
  const Settings& settings = partition.objective().settings;
  // Among very many changes the bands would hold most rows, so they keep to a sixteenth of a
  // segment.
  const int typical = partition.objective().rows() / partition.size();
  const int band =
      std::min(settings.band, partition.size() > kCrowdedSegments ? typical / 16 + 1
                                                                  : partition.objective().rows());
  Tree tree(1);
  const std::vector<Standing> standings = rank_cuts(partition, outline);
  std::vector<Range> segments{{0, partition.size()}};
  std::vector<int> levels_below{std::min(settings.max_depth, 30)};
  for (int s = 0; s < count_of(tree); ++s) {
    const auto [first, last] = segments[s];
    if (last - first == 1) {
      tree[s].first_regime = partition[first].regime;
      continue;
    }
    add_children(tree, s);
    const int below = std::max(levels_below[s] - 1, 0);
    const int middle = best_split(standings, segments[s], 1 << below);
    levels_below.insert(levels_below.end(), 2, below);
    segments.insert(segments.end(), {{first, middle}, {middle, last}});
    Node& node = tree[s];
    node.split_probability = settings.tree_prior.split_probability.front();
    node.cut = partition[middle].begin;
    node.standing = standings[middle - 1];
    node.band_begin = std::max(node.cut - band, 0);
    node.band_end = std::min(node.cut + band, partition.objective().rows());
    node.origin = node.cut + 0.5;
    node.gate_prior = gate_prior(settings.tree_prior, 0, 0);
  }
  return tree;
}

}  // namespace vsbt
