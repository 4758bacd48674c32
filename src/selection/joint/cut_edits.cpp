#include "selection/joint/cut_edits.h"

#include <utility>

#include "posterior/segmentations.h"
#include "posterior/uncertainty.h"
#include "search/known_cuts.h"
#include "search/search.h"

namespace vsbt {

Segments with_cuts(const Objective& objective, Segments segments, const std::vector<int>& rows) {
  int regimes = count_regimes(segments);
  for (const int row : rows) {
    const auto ends_before = [](const Segment& segment, int at) { return segment.end <= at; };
    auto own = std::lower_bound(segments.begin(), segments.end(), row, ends_before);
    const bool early = row < objective.lowest_cut(own->begin);
    const bool late = row > objective.highest_cut(own->end);
    if (!early && !late) {
      const int end = std::exchange(own->end, row);
      segments.insert(own + 1, {row, end, regimes++});
    } else if (early != late && (early ? own->begin > 0 : own->end < objective.rows())) {
      const auto left = early ? own - 1 : own;
      const auto right = left + 1;
      if (row >= objective.lowest_cut(left->begin) && row <= objective.highest_cut(right->end))
        left->end = right->begin = row;
    }
  }
  return with_known_cuts(objective, segments);
}

Segments without_doubtful_cuts(const Partition& partition) {
  const Objective& objective = partition.objective();
  // A cut that pays for itself at one position is likelier than not over all of them.
  if (partition.size() == 1 || objective.settings.only_known ||
      polish(objective, partition.segments()).size() >= partition.size())
    return partition.segments();
  const std::vector<ChangePosterior> changes =
      summarise(sum_segmentations(partition, {}), partition).changes;
  const auto existence = [&](int i) {
    const bool stays = i < 0 || i >= count_of(changes) || objective.is_known(partition[i].end);
    return stays ? 1 : changes[i].existence;
  };
  Segments kept{partition[0]};
  for (int i = 0; i < count_of(changes); ++i) {
    const Segment& next = partition[i + 1];
    const double own = existence(i);
    if (own < 0.5 && own < existence(i - 1) && own <= existence(i + 1)) {
      if (next.length() > kept.back().length()) kept.back().regime = next.regime;
      kept.back().end = next.end;
    } else {
      kept.push_back(next);
    }
  }
  // A dropped cut may leave one regime on both sides of a known one.
  return Partition(objective, with_known_cuts(objective, kept)).segments();
}

}  // namespace vsbt
