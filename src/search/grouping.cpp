#include "search/grouping.h"

#include <map>
#include <numeric>
#include <utility>

namespace vsbt {
namespace {

struct Border {
  int cuts = 0;
  double position_prior = 0;
};

struct Twin {
  int regime = -1;
  double gain = 0;
};

// For each regime, the one it gains most by merging with, if it gains.
std::vector<Twin> find_twins(const Partition& partition) {
  const Objective& objective = partition.objective();
  const std::vector<Pool>& pools = partition.pools();
  // The pairs to try, each with the cuts between its two regimes.
  std::map<std::pair<int, int>, Border> pairs;
  for (int i = 1; i < partition.size(); ++i) {
    Border& border = pairs[std::minmax(partition[i - 1].regime, partition[i].regime)];
    ++border.cuts;
    border.position_prior += objective.log_prior_at(partition[i].begin);
  }
  for (int k = 0; k < count_of(pools); ++k) {
    for (const int other :
         partition.levels().nearest(objective.family.level(pools[k].statistics))) {
      if (other != k) pairs.try_emplace(std::minmax(k, other));
    }
  }
  std::vector<Twin> twins(pools.size());
  for (const auto& [pair, border] : pairs) {
    const Pool& one = pools[pair.first];
    const Pool& other = pools[pair.second];
    LabelCounts counts = partition.counts();
    objective.structure.change_uses(counts, one.uses, one.uses + other.uses - border.cuts);
    objective.structure.change_uses(counts, other.uses, 0);
    const double gain = objective.family.evidence(one.statistics, other.statistics) - one.evidence -
                        other.evidence - border.position_prior +
                        (objective.structure.log_probability(counts) - partition.log_prior());
    if (gain > twins[pair.first].gain) twins[pair.first] = {pair.second, gain};
    if (gain > twins[pair.second].gain) twins[pair.second] = {pair.first, gain};
  }
  return twins;
}

}  // namespace

Segments group_segments(const Objective& objective, Segments segments) {
  std::vector<int> order(segments.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return segments[a].length() > segments[b].length(); });
  std::vector<Pool> pools;
  LevelIndex levels;
  for (const int index : order) {
    Segment& segment = segments[index];
    const Statistics rows = objective.table.range(segment.begin, segment.end);
    const double level = objective.family.level(rows);
    segment.regime = count_of(pools);
    double evidence = objective.family.evidence(rows);
    double best = evidence;
    for (const int k : levels.nearest(level)) {
      const double joined = objective.family.evidence(pools[k].statistics, rows);
      if (joined - pools[k].evidence <= best) continue;
      best = joined - pools[k].evidence;
      evidence = joined;
      segment.regime = k;
    }
    if (segment.regime == count_of(pools)) {
      pools.push_back({objective.no_rows});
      levels.add(level, segment.regime);
    }
    pools[segment.regime].statistics += rows;
    pools[segment.regime].evidence = evidence;
  }
  return segments;
}

void merge_regimes(Partition& partition) {
  partition = Partition(partition.objective(), partition.segments());
  while (true) {
    // Pairs that are each other's best are disjoint, so they can all merge at once.
    const std::vector<Twin> twins = find_twins(partition);
    std::vector<int> merging;
    for (int k = 0; k < count_of(twins); ++k) {
      if (twins[k].regime > k && twins[twins[k].regime].regime == k) merging.push_back(k);
    }
    if (merging.empty()) return;
    // Above the user's limit every merge gains: take only the best of them.
    const int excess = partition.counts().regimes - partition.objective().settings.max_regimes;
    if (excess > 0) {
      std::stable_sort(merging.begin(), merging.end(),
                       [&](int a, int b) { return twins[a].gain > twins[b].gain; });
      merging.resize(std::min(count_of(merging), (excess + 3) / 4));
    }
    std::vector<int> label(twins.size());
    std::iota(label.begin(), label.end(), 0);
    for (const int k : merging) label[twins[k].regime] = k;
    Segments segments = partition.segments();
    for (Segment& segment : segments) segment.regime = label[segment.regime];
    partition = Partition(partition.objective(), segments);
  }
}

}  // namespace vsbt
