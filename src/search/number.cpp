#include "search/number.h"

#include <utility>

#include "search/best_cuts.h"
#include "search/known_cuts.h"
#include "search/moves.h"
#include "search/resize.h"
#include "search/search.h"

namespace vsbt {
namespace {

// Both loops end after a few rounds, when a round gains less than odds of 1.01 for each segment.
constexpr int kMostNumberRounds = 12;
constexpr double kLeastNumberRise = 0.01;

// Among many cuts, one in this many is traded at a time.
constexpr int kCutsForATrade = 8;

bool has_risen(const Partition& partition, double before) {
  return partition.score() > before + kLeastNumberRise * partition.size();
}

// The best labels for the same cuts.
Partition relabelled(const Partition& partition) {
  const Objective& objective = partition.objective();
  Settings settings = objective.settings;
  settings.known = cuts_of(partition.segments());
  settings.only_known = true;
  const Objective held(objective.shared_family, settings, objective.monitor);
  Segments segments = refine(held, partition.segments()).segments();
  // The limit on regimes has cost a cut. Regimes that take turns keep to both.
  if (count_of(segments) < partition.size()) {
    segments = partition.segments();
    for (int i = 0; i < partition.size(); ++i) segments[i].regime = i % settings.max_regimes;
    segments = refine(held, segments).segments();
  }
  return {objective, segments};
}

Partition settled_at(Partition partition, int number) {
  resize(partition, number);
  for (int round = 0; round < kMostNumberRounds; ++round) {
    const double before = partition.score();
    for (int i = 0; i + 1 < partition.size(); ++i) shift_cut(partition, i);
    partition = relabelled(partition);
    if (!has_risen(partition, before)) break;
  }
  return partition;
}

}  // namespace

Partition with_number(const Objective& objective, const Segments& segments) {
  return settled_at({objective, with_known_cuts(objective, segments)},
                    *objective.settings.n_changes);
}

Partition best_with_number(const Objective& objective, const Segments& segments) {
  const int number = *objective.settings.n_changes;
  Partition best = with_number(objective, segments);
  if (number == count_of(objective.settings.known)) return best;
  const auto offer = [&](Partition other) {
    other = settled_at(std::move(other), number);
    if (other.score() > best.score()) best = std::move(other);
  };
  if (!are_many(number)) offer({objective, best_cuts(best, false)});
  // Two at a time, since the ends of a pulse are worth nothing apart.
  std::vector<int> trades{2, -2, 1, -1};
  if (number > 2 * kCutsForATrade) trades.insert(trades.begin(), number / kCutsForATrade);
  for (int round = 0; round < kMostNumberRounds; ++round) {
    const double before = best.score();
    for (const int more : trades) {
      if (number + more >= 0) offer(settled_at(best, number + more));
    }
    if (!are_many(number) && best.counts().regimes < best.size())
      offer({objective, best_cuts(best, true)});
    if (!has_risen(best, before) || (!best.is_thorough() && Monitor::is_spent())) break;
  }
  return best;
}

}  // namespace vsbt
