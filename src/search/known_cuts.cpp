#include "search/known_cuts.h"

#include <map>

namespace vsbt {

Segments with_known_cuts(const Objective& objective, const Segments& segments) {
  const Settings& settings = objective.settings;
  if (settings.known.empty() && !settings.only_known) return segments;
  if (settings.has_known_regimes()) {
    Segments given = fewest_segments(objective);
    for (int i = 0; i < count_of(given); ++i) given[i].regime = settings.known_regimes[i];
    return given;
  }
  // The cuts, each with the regime that follows it.
  std::map<int, int> starts;
  int unused = 0;
  for (const Segment& segment : segments) {
    starts[segment.begin] = segment.regime;
    unused = std::max(unused, segment.regime + 1);
  }
  for (const int cut : settings.known)
    starts.emplace(cut, std::prev(starts.upper_bound(cut))->second);
  Segments pieces;
  for (const auto& [begin, regime] : starts) {
    const auto next = std::lower_bound(settings.known.begin(), settings.known.end(),
                                       begin - settings.min_length + 1);
    const bool crowded = next != settings.known.end() && *next < begin + settings.min_length;
    const bool known = objective.is_known(begin);
    if (begin > 0 && !known && (crowded || settings.only_known)) continue;
    const bool repeats = known && regime == pieces.back().regime;
    if (begin > 0) pieces.back().end = begin;
    pieces.push_back({begin, objective.rows(), repeats ? unused++ : regime});
  }
  return pieces;
}

}  // namespace vsbt
