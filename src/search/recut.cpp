#include "search/recut.h"

#include <utility>

namespace vsbt {
namespace {

// The cost is cells times regimes. With more regimes than this, few of them recur.
constexpr int kMostRegimes = 64;
// No path takes a cell that it fits this much worse than another regime does, and capping the
// loss keeps the running sums precise.
constexpr double kWorstLoss = 1e4;

// The positions where a cut may fall: the present cuts, and a grid that is fine beside the
// present segments. Later moves settle each cut exactly.
std::vector<int> cell_edges(const Partition& partition) {
  const Objective& objective = partition.objective();
  int stride = std::max(objective.rows() / std::max(512, 12 * partition.size()), 1);
  if (stride > objective.table.block()) stride -= stride % objective.table.block();
  std::vector<int> edges;
  for (const Segment& segment : partition.segments()) {
    edges.push_back(segment.begin);
    for (int t = (segment.begin / stride + 1) * stride; t < segment.end; t += stride) {
      edges.push_back(t);
    }
  }
  edges.push_back(objective.rows());
  return edges;
}

// The most cells that lie between an edge and the last one at least `min_length` before it.
int longest_lookback(const std::vector<int>& edges, int min_length) {
  int longest = 1;
  for (int i = 0, from = 0; i < count_of(edges); ++i) {
    while (edges[i] - edges[from] >= min_length) ++from;
    longest = std::max(longest, i - from + 1);
  }
  return longest;
}

struct Step {
  double score;
  int from;
  int regime;
};

}  // namespace

void recut(Partition& partition) {
  const Objective& objective = partition.objective();
  const int regimes = count_of(partition.pools());
  if (regimes < 2 || regimes > kMostRegimes) return;
  Matrix forms(regimes, objective.table.statistics_size());
  Column entry_cost(regimes);
  for (int k = 0; k < regimes; ++k) {
    const Pool& pool = partition.pools()[k];
    forms.row(k) = objective.family.posterior(pool.statistics)->expected_log_density();
    entry_cost[k] = std::min(objective.structure.log_cut_odds(partition.size()), 0.0) +
                    objective.structure.log_label(partition.counts(), pool.uses);
  }

  const std::vector<int> edges = cell_edges(partition);
  const int ring = longest_lookback(edges, objective.settings.min_length) + 1;
  // Each regime's log density of all rows before an edge, for the last few edges.
  Eigen::ArrayXXd running = Eigen::ArrayXXd::Zero(regimes, ring);
  std::vector<Step> best(edges.size(), {kImpossible, 0, 0});  // Paths that end at each edge.
  std::vector<Step> entry(regimes, {kImpossible, 0, 0});      // The best way into each regime.
  best[0].score = 0;
  Statistics rows = objective.no_rows;
  Column density(regimes);
  for (int i = 1, from = 0; i < count_of(edges); ++i) {
    objective.table.fill(edges[i - 1], edges[i], rows);
    density.setZero();
    for (int j = 0; j < rows.size(); ++j) density += rows[j] * forms.col(j).array();
    auto now = running.col(i % ring);
    now = running.col((i - 1) % ring) + (density - density.maxCoeff()).max(-kWorstLoss);
    for (; edges[i] - edges[from] >= objective.settings.min_length; ++from) {
      const auto then = running.col(from % ring);
      const double reached = best[from].score + objective.log_prior_at(edges[from]);
      for (int k = 0; k < regimes; ++k) {
        const double score = reached + entry_cost[k] - then[k];
        if (score > entry[k].score) entry[k] = {score, from, k};
      }
    }
    for (int k = 0; k < regimes; ++k) {
      const double score = entry[k].score + now[k];
      if (score > best[i].score) best[i] = {score, entry[k].from, k};
    }
    objective.monitor.tick(forms.size());
  }

  Segments path;
  for (int i = count_of(edges) - 1; i > 0; i = best[i].from) {
    path.push_back({edges[best[i].from], edges[i], best[i].regime});
  }
  std::reverse(path.begin(), path.end());
  Partition redrawn(objective, path);
  if (redrawn.score() > partition.score()) partition = std::move(redrawn);
}

}  // namespace vsbt
