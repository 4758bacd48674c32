#include "search.h"

#include <array>
#include <set>
#include <utility>

#include "greedy.h"
#include "grouping.h"
#include "moves.h"
#include "oversegment.h"
#include "recut.h"

namespace vsbt {
namespace {

// The climb ends after a few rounds; this only guards against rounding error making it circle.
constexpr int kMostRounds = 50;
constexpr double kLeastRise = 1e-3;

// Among more segments than this, a move elsewhere changes the regimes and the rate of change too
// little to matter, so a cut is tried again only when something beside it has changed.
constexpr int kManySegments = 128;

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

void tidy_cuts(Partition& partition, std::set<Neighbourhood>& tried) {
  for (int i = 0; i < partition.size(); ++i) {
    if (partition.size() > kManySegments && !tried.insert(neighbourhood(partition, i)).second)
      continue;
    shift_cut(partition, i);
    if (unite(partition, i, i) || unite(partition, i, i + 1) || dissolve(partition, i)) {
      shift_cut(partition, i - 1);
    }
  }
}

// Looking inside a segment costs its length, so each is looked at once.
void add_cuts(Partition& partition, std::set<std::pair<int, int>>& seen) {
  for (int i = 0; i < partition.size();) {
    const bool unseen = seen.emplace(partition[i].begin, partition[i].end).second;
    if (!unseen || !(add_cut(partition, i) || add_pulse(partition, i))) ++i;
  }
}

Segments first_guess(const Model& model, int cell) {
  const Settings& settings = model.settings;
  if (settings.start == Start::kSearch) return oversegment(model, cell);
  const bool given = settings.start == Start::kGiven;
  return segments_between(given ? settings.start_cuts : greedy_cuts(model), model.rows());
}

Partition climb(const Model& model, const Segments& segments, bool looks_inside) {
  Partition partition(model, segments);
  std::set<std::pair<int, int>> seen;
  std::set<Neighbourhood> tried;
  for (int round = 0; round < kMostRounds; ++round) {
    const double before = partition.score();
    recut(partition);
    tidy_cuts(partition, tried);
    merge_regimes(partition);
    if (partition.score() > before + kLeastRise) continue;
    if (!looks_inside) break;
    add_cuts(partition, seen);
    partition = Partition(model, partition.segments());
    if (partition.score() <= before + kLeastRise) break;
  }
  return partition;
}

}  // namespace

Partition refine(const Model& model, const Segments& segments) {
  return climb(model, segments, true);
}

Partition polish(const Model& model, const Segments& segments) {
  return climb(model, segments, false);
}

Partition search(const Model& model, int cell) {
  Partition guess(model, first_guess(model, cell));
  for (int i = 0; i + 1 < guess.size(); ++i) shift_cut(guess, i);
  Partition grouped(model, group_segments(model, guess.segments()));
  if (grouped.counts().regimes > model.settings.max_regimes) merge_regimes(grouped);
  Partition found = refine(model, grouped.segments());
  const Segments whole = segments_between({}, model.rows());
  if (found.size() > 1 && Partition(model, whole).score() > found.score()) {
    return refine(model, whole);
  }
  return found;
}

}  // namespace vsbt
