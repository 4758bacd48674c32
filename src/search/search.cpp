#include "search/search.h"

#include <array>
#include <set>
#include <utility>

#include "base/sizes.h"
#include "search/greedy.h"
#include "search/grouping.h"
#include "search/known_cuts.h"
#include "search/moves.h"
#include "search/number.h"
#include "search/oversegment.h"
#include "search/recut.h"

namespace vsbt {
namespace {

// The climb ends after a few rounds; this only guards against rounding error making it circle.
constexpr int kMostRounds = 50;
constexpr double kLeastRise = 1e-3;
// Where the search is not thorough, for each segment: odds of 1.05, so few cuts can have moved.
constexpr double kLeastRiseEach = 0.05;

using Neighbourhood = std::array<int, 7>;

Neighbourhood neighbourhood(const Partition& partition, int index) {
  const Segment& before = partition[std::max(index - 1, 0)];
  const Segment& own = partition[index];
  const Segment& after = partition[std::min(index + 1, partition.size() - 1)];
  const auto uses = [&](const Segment& segment) {
    return std::min(partition.pools()[segment.regime].uses, 2);
  };
  return {before.begin,
          own.begin,
          own.end,
          after.end,
          uses(own),
          uses(after),
          static_cast<int>(before.regime == after.regime)};
}

double least_rise(const Partition& partition) {
  return partition.is_thorough() ? kLeastRise : kLeastRiseEach * partition.size();
}

// Among several segments, a cut is tried again only when something beside it has changed.
void tidy_cut(Partition& partition, int i, std::set<Neighbourhood>& tried) {
  if (are_several(partition.size()) && !tried.insert(neighbourhood(partition, i)).second) return;
  shift_cut(partition, i);
  if (unite(partition, i, i) || unite(partition, i, i + 1) || dissolve(partition, i))
    shift_cut(partition, i - 1);
}

// Looking inside a segment costs its length, so each is looked at once.
void add_cuts(Partition& partition, std::set<std::pair<int, int>>& seen) {
  for (int i = 0; i < partition.size();) {
    const bool unseen = seen.emplace(partition[i].begin, partition[i].end).second;
    if (!unseen || !(add_cut(partition, i) || add_pulse(partition, i))) ++i;
  }
}

Segments first_guess(const Objective& objective, int cell) {
  const Settings& settings = objective.settings;
  if (settings.only_known) return fewest_segments(objective);
  if (settings.start == Start::kSearch) return oversegment(objective, cell);
  const bool given = settings.start == Start::kGiven;
  return segments_between(given ? settings.start_cuts : greedy_cuts(objective), objective.rows());
}

bool has_number(const Objective& objective) {
  return objective.settings.n_changes && !objective.settings.only_known;
}

Partition climb(const Objective& objective, const Segments& segments, bool looks_inside) {
  if (has_number(objective))
    return (looks_inside ? best_with_number : with_number)(objective, segments);
  Partition partition(objective, with_known_cuts(objective, segments));
  if (objective.settings.only_known) {
    const bool is_free = !objective.settings.has_known_regimes();
    for (int i = 0; is_free && i < partition.size(); ++i) unite(partition, i, i);
    merge_regimes(partition);
    return partition;
  }
  std::set<std::pair<int, int>> seen;
  std::set<Neighbourhood> tried;
  for (int round = 0; round < kMostRounds; ++round) {
    const double before = partition.score();
    recut(partition);
    for (int i = 0; i < partition.size(); ++i) tidy_cut(partition, i, tried);
    merge_regimes(partition);
    if (partition.score() > before + least_rise(partition)) continue;
    if (!looks_inside) break;
    add_cuts(partition, seen);
    partition = Partition(objective, partition.segments());
    if (partition.score() <= before + least_rise(partition)) break;
  }
  return partition;
}

}  // namespace

Partition refine(const Objective& objective, const Segments& segments) {
  return climb(objective, segments, true);
}

Partition polish(const Objective& objective, const Segments& segments) {
  return climb(objective, segments, false);
}

Partition polish_near(const Objective& objective, const Segments& segments,
                      const std::vector<int>& rows) {
  if (has_number(objective)) return with_number(objective, segments);
  Partition partition(objective, with_known_cuts(objective, segments));
  std::set<Neighbourhood> tried;
  for (int round = 0; round < kMostRounds; ++round) {
    const double before = partition.score();
    for (int i = 0; i < partition.size(); ++i) {
      const auto next =
          std::lower_bound(rows.begin(), rows.end(), partition[std::max(i - 1, 0)].begin);
      if (next != rows.end() && *next <= partition[std::min(i + 1, partition.size() - 1)].end)
        tidy_cut(partition, i, tried);
    }
    merge_regimes(partition);
    if (partition.score() <= before + least_rise(partition)) break;
  }
  return partition;
}

Partition search(const Objective& objective, int cell) { return complete(sketch(objective, cell)); }

Partition sketch(const Objective& objective, int cell) {
  if (has_number(objective)) {
    const Objective open(objective.shared_family, without_number(objective.settings),
                         objective.monitor);
    return with_number(objective, search(open, cell).segments());
  }
  Partition guess(objective, first_guess(objective, cell));
  for (int i = 0; i + 1 < guess.size(); ++i) shift_cut(guess, i);
  Partition grouped(objective, group_segments(objective, guess.segments()));
  if (grouped.counts().regimes > objective.settings.max_regimes) merge_regimes(grouped);
  return grouped;
}

Partition complete(const Partition& sketch) {
  const Objective& objective = sketch.objective();
  Partition found = refine(objective, sketch.segments());
  const Segments whole = fewest_segments(objective);
  if (found.size() > 1 && Partition(objective, whole).score() > found.score()) {
    return refine(objective, whole);
  }
  return found;
}

}  // namespace vsbt
