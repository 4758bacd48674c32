#include "search/best_cuts.h"

#include <set>

namespace vsbt {
namespace {

// The cost is the square of this. Later moves settle each cut exactly.
constexpr int kGridPlaces = 128;

std::vector<int> places_for_cuts(const Partition& present) {
  const Objective& objective = present.objective();
  std::set<int> places;
  for (const Segment& segment : present.segments()) places.insert(segment.end);
  const int stride = (objective.rows() - 1) / kGridPlaces + 1;
  for (int t = 0; t < objective.rows(); t += stride) places.insert(objective.ties().edge_before(t));
  return {places.begin(), places.end()};
}

// For each segment, the other rows of its regime.
std::vector<Pool> other_rows(const Partition& present) {
  const Objective& objective = present.objective();
  std::vector<Pool> others;
  for (const Segment& segment : present.segments()) {
    Pool& pool = others.emplace_back(present.pools()[segment.regime]);
    pool.statistics -= objective.table.range(segment.begin, segment.end);
    if (--pool.uses > 0) pool.evidence = objective.family.evidence(pool.statistics);
  }
  return others;
}

}  // namespace

Segments best_cuts(const Partition& present, bool keeps_labels) {
  const Objective& objective = present.objective();
  const std::vector<int> places = places_for_cuts(present);
  const std::vector<Pool> others = other_rows(present);
  const int last = count_of(places) - 1;
  // For each number of segments that end at each place: the best score, and where the last begins.
  Eigen::ArrayXXd best = Eigen::ArrayXXd::Constant(present.size() + 1, last + 1, -kInfinity);
  Eigen::ArrayXXi from = Eigen::ArrayXXi::Zero(present.size() + 1, last + 1);
  best(0, 0) = 0;
  Statistics rows = objective.no_rows;
  for (int begin = 0; begin < last; ++begin) {
    const double log_prior = objective.log_prior_at(places[begin]);
    for (int end = begin + 1; end <= last; ++end) {
      const bool has_room = end == last ? places[begin] <= objective.highest_cut(places[end])
                                        : places[end] >= objective.lowest_cut(places[begin]);
      if (!has_room) continue;
      objective.table.fill(places[begin], places[end], rows);
      if (row_count(rows) < 0.5) continue;
      const double alone = objective.family.evidence(rows);
      for (int i = 0; i < present.size(); ++i) {
        if (best(i, begin) == -kInfinity || (i + 1 == present.size()) != (end == last)) continue;
        const Pool& rest = others[i];
        const double own = keeps_labels && rest.uses > 0
                               ? objective.family.evidence(rest.statistics, rows) - rest.evidence
                               : alone;
        if (best(i, begin) + log_prior + own <= best(i + 1, end)) continue;
        best(i + 1, end) = best(i, begin) + log_prior + own;
        from(i + 1, end) = begin;
      }
    }
    objective.monitor.tick((last - begin) * rows.size());
  }
  Segments segments = present.segments();
  if (best(present.size(), last) == -kInfinity) return segments;
  for (int i = present.size() - 1, end = last; i >= 0; --i) {
    const int begin = from(i + 1, end);
    segments[i] = {places[begin], places[end], keeps_labels ? segments[i].regime : i};
    end = begin;
  }
  return segments;
}

}  // namespace vsbt
