#include "selection/pattern_cuts.h"

namespace vsbt {
namespace {

// Weights that fall in straight lines from the pattern's cut to its bounds, or those of the site
// where they are higher.
void widen_site(Site& site, const PatternChange& pattern) {
  const int first = std::min(site.first, pattern.lowest);
  Column weights = Column::Zero(std::max(site.first + site.rows, pattern.highest + 1) - first);
  site.add_to(weights, first, 1);
  weights /= weights.maxCoeff();
  for (int cut = pattern.lowest; cut <= pattern.highest; ++cut) {
    const int reach = (cut < pattern.cut ? pattern.lowest : pattern.highest) - pattern.cut;
    const double own = 1 - std::abs(cut - pattern.cut) / (std::abs(reach) + 1.0);
    weights[cut - first] = std::max(weights[cut - first], own);
  }
  site.first = first;
  site.rows = count_of(weights);
  site.mass = weights / weights.sum();
}

}  // namespace

int room_for_patterns(const Partition& partition, const Task& task) {
  const Settings& settings = task.settings;
  if (settings.only_known || settings.n_changes || !settings.shared.empty() ||
      task.input.columns() > 1)
    return 0;
  return std::min(settings.max_segments() - partition.size(),
                  settings.max_regimes - count_of(partition.pools()));
}

std::vector<PatternChange> patterns_among(const std::vector<int>& cuts,
                                          const std::vector<PatternChange>& found,
                                          const std::vector<int>& their_cuts) {
  std::vector<PatternChange> patterns;
  for (PatternChange pattern : found) {
    const auto first = std::lower_bound(cuts.begin(), cuts.end(), pattern.lowest);
    const auto end = std::upper_bound(first, cuts.end(), pattern.highest);
    if (first != end) {
      pattern.cut = *std::min_element(first, end, [&pattern](int a, int b) {
        return std::abs(a - pattern.cut) < std::abs(b - pattern.cut);
      });
    } else if (std::binary_search(their_cuts.begin(), their_cuts.end(), pattern.cut)) {
      continue;
    }
    if (patterns.empty() || pattern.cut > patterns.back().cut) patterns.push_back(pattern);
  }
  return patterns;
}

SharedCandidate with_pattern_cuts(const SharedCandidate& candidate,
                                  std::vector<PatternChange>& patterns) {
  Segments segments = candidate->partition().segments();
  const std::vector<int> searched = cuts_of(segments);
  const auto is_new = [&searched](const PatternChange& pattern) {
    return !std::binary_search(searched.begin(), searched.end(), pattern.cut);
  };
  if (std::none_of(patterns.begin(), patterns.end(), is_new)) return candidate;
  for (const PatternChange& pattern : patterns) {
    if (!is_new(pattern)) continue;
    const auto split = std::find_if(segments.begin(), segments.end(),
                                    [&](const Segment& one) { return one.end > pattern.cut; });
    const Segment after{pattern.cut, split->end, count_regimes(segments)};
    split->end = pattern.cut;
    segments.insert(split + 1, after);
  }
  SharedCandidate held = candidate->held_at(segments);
  if (held && cuts_of(held->partition().segments()) == cuts_of(segments)) return held;
  patterns.erase(std::remove_if(patterns.begin(), patterns.end(), is_new), patterns.end());
  return candidate;
}

void allow_for_patterns(Chains& chains, const std::vector<PatternChange>& patterns,
                        const std::vector<int>& searched, const Ties& ties) {
  for (const PatternChange& pattern : patterns) {
    if (!std::binary_search(searched.begin(), searched.end(), pattern.cut))
      chains.push_back(Chain::lone({pattern.cut, pattern.cut}, pattern.log_odds, true));
  }
  const auto is_before = [](const PatternChange& pattern, int cut) { return pattern.cut < cut; };
  for (Chain& chain : chains) {
    for (Site& site : chain.sites) {
      const auto own = std::lower_bound(patterns.begin(), patterns.end(), site.cut, is_before);
      if (own != patterns.end() && own->cut == site.cut) widen_site(site, *own);
    }
    chain.move_out_of(ties);
  }
}

}  // namespace vsbt
