#include "importance/pattern_search.h"

#include <queue>
#include <utility>

#include "importance/patterns.h"
#include "importance/slopes.h"
#include "importance/turns.h"

namespace vsbt {
namespace {

// Where the level and the size of a wave may drift, a change in them must stop nearly all the
// links that the drift would let across. Its steepest stretch alone can stop nine tenths.
constexpr double kMostCrossing = 0.05;
// A pattern that no cut vouches for must hold for four of the longest windows on each side.
constexpr int kShortestNewSide = 256;
// No model sees some changes, such as a wave that is turned round. Unseconded, they must be this
// many times as clear, which is twice what the slow swells of a narrow autoregressive cycle come
// to.
constexpr double kClearAlone = 8;
// In other data like these a ratio is about half as large again, or as much smaller. A logistic
// curve of this slope in its logarithm has that spread.
constexpr double kRatioSlope = 4;

// Rows that have no main change among them.
struct Span {
  bool operator<(const Span& other) const {
    return std::pair(end - begin, begin) < std::pair(other.end - other.begin, other.begin);
  }
  int count(const std::vector<int>& cuts) const {
    const auto first = std::upper_bound(cuts.begin(), cuts.end(), begin);
    return static_cast<int>(std::lower_bound(first, cuts.end(), end) - first);
  }

  int begin;
  int end;
};

class PatternSearch {
 public:
  PatternSearch(const Partition& partition, const RawSeries& raw, const MarkingRule& rule,
                const PatternSetting& setting)
      : partition_(partition),
        objective_(partition.objective()),
        raw_(raw),
        rule_(rule),
        setting_(setting),
        cuts_(cuts_of(partition.segments())),
        new_cuts_(setting.is_periodic ? setting.new_cuts : 0) {}

  // The longest spans go first.
  std::vector<PatternChange> run() {
    std::priority_queue<Span> spans;
    for (const Segment& span : segments_between(setting_.steps, objective_.rows()))
      spans.push({span.begin, span.end});
    std::vector<PatternChange> found;
    // Enough to find as many as anyone would mark, and to look on both sides of each.
    for (int looks = 0; looks <= 2 * rule_.marks && !spans.empty();) {
      const Span span = spans.top();
      spans.pop();
      if ((span.count(cuts_) == 0 && !has_room(span)) || span.count(setting_.slopes) > 0) continue;
      ++looks;
      const std::optional<PatternChange> change = look_in(span);
      if (!change) continue;
      found.push_back(*change);
      spans.push({span.begin, change->cut});
      spans.push({change->cut, span.end});
    }
    std::sort(found.begin(), found.end(), [](auto a, auto b) { return a.cut < b.cut; });
    return found;
  }

 private:
  bool has_room(Span span) const {
    return new_cuts_ > 0 && span.end - span.begin >= 2 * kShortestNewSide;
  }

  // Waves ride on a baseline that wanders, and swell and fade, so it is their shapes that are
  // compared. No two cycles are quite alike either, and the fewer of them a span has, the more
  // that shows. So what it takes grows as the span shrinks, and with the clearest change so far.
  std::optional<PatternChange> look_in(Span span) {
    if (span.count(cuts_) <= rule_.marks &&
        !oscillates(partition_.segments(), span.begin, span.end, raw_, rule_))
      return std::nullopt;
    const auto links_by = [&](Likeness likeness) {
      return PatternLinks(raw_, span.begin, span.end, likeness, objective_.monitor);
    };
    if (!setting_.is_periodic) {
      const PatternLinks values = links_by(Likeness::kValues);
      // With few cuts, the steps have been weighed, and most of what is left is drift.
      const bool may_drift = count_of(cuts_) <= rule_.marks && values.ratio() > rule_.pattern;
      if (may_drift && values.crossings().share > 0.5) return std::nullopt;
      return place(values, span, rule_.pattern);
    }
    const double scale = std::sqrt(1.0 * objective_.rows() / (span.end - span.begin));
    const double least = std::max(rule_.pattern * scale, clearest_ / kDwarfed);
    const PatternLinks shapes = links_by(Likeness::kShape);
    if (const std::optional<PatternChange> change = place(shapes, span, least)) {
      clearest_ = std::max(clearest_, shapes.ratio() / scale);
      return change;
    }
    // Among so many cuts, a step of the level or the size was not to be seen either.
    if (span.count(cuts_) <= rule_.marks) return std::nullopt;
    const PatternLinks values = links_by(Likeness::kValues);
    if (values.ratio() <= least || values.crossings().share > kMostCrossing) return std::nullopt;
    return place(values, span, least);
  }

  // At a cut within its bounds, or else at a new one, or else at any cut that is clear enough.
  std::optional<PatternChange> place(const PatternLinks& links, Span span, double least) {
    if (links.ratio() <= least) return std::nullopt;
    std::optional<int> cut = links.clearest_of(cuts_, links.lowest(), links.highest(), least);
    if (!cut) cut = propose(links, span);
    if (!cut) cut = links.clearest_of(cuts_, span.begin, span.end, least);
    if (!cut) return std::nullopt;
    int lowest = std::min(links.lowest(), *cut);
    int highest = std::max(links.highest(), *cut);
    // Rows without a value say nothing, however their windows were linked.
    while (lowest > span.begin + 1 && !objective_.family.has_value(lowest)) --lowest;
    while (highest < span.end - 1 && !objective_.family.has_value(highest)) ++highest;
    return PatternChange{*cut, lowest, highest, kRatioSlope * std::log(links.ratio() / least)};
  }

  std::optional<int> propose(const PatternLinks& links, Span span) {
    const int cut = objective_.ties().edge_after(links.clearest());
    if (new_cuts_ <= 0 || std::min(cut - span.begin, span.end - cut) < kShortestNewSide)
      return std::nullopt;
    const auto next = std::lower_bound(cuts_.begin(), cuts_.end(), cut);
    const Segment& segment = partition_[static_cast<int>(next - cuts_.begin())];
    if (cut < objective_.lowest_cut(std::max(segment.begin, span.begin)) ||
        cut > objective_.highest_cut(std::min(segment.end, span.end)))
      return std::nullopt;
    const double clearness = links.crossings().ratio / rule_.pattern;
    // The model seconds a change if it gains enough to pay for the place, though not for a regime.
    const bool is_seconded =
        gain_of_fit(objective_, span.begin, cut, span.end) > std::log(span.end - span.begin);
    if (clearness <= (is_seconded ? 1 : kClearAlone)) return std::nullopt;
    --new_cuts_;
    return cut;
  }

  const Partition& partition_;
  const Objective& objective_;
  const RawSeries& raw_;
  const MarkingRule& rule_;
  const PatternSetting& setting_;
  const std::vector<int> cuts_;
  int new_cuts_;
  double clearest_ = 0;
};

}  // namespace

std::vector<PatternChange> find_patterns(const Partition& partition, const RawSeries& raw,
                                         const MarkingRule& rule, const PatternSetting& setting) {
  return PatternSearch(partition, raw, rule, setting).run();
}

}  // namespace vsbt
