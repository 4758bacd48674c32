#include "importance/passages.h"

#include <functional>
#include <map>

#include "importance/turns.h"

namespace vsbt {
namespace {

// The columns move at least twice as fast as on either side, in their geometric mean.
constexpr double kLogFaster = 0.693;
// With fewer rows it is one step, and so many tell where it began and where it led.
constexpr int kFewestPassageRows = 4;

double excess_loudness(const Loudness& loudness, int begin, int end, int flank) {
  const double own = loudness.within(begin, end);
  const double before = own - loudness.within(begin - flank, begin);
  const double after = own - loudness.within(end, end + flank);
  return std::isnan(before + after) ? -kInfinity : std::min(before, after);
}

// A burst that comes back is an episode. The column that is most stirred decides.
bool leads_elsewhere(int begin, int end, int flank, int rows, const RawSeries& raw,
                     const Witnesses& witnesses) {
  Column excess(raw.columns());
  for (int column = 0; column < raw.columns(); ++column)
    excess[column] = excess_loudness(witnesses.loudness()[column], begin, end, flank);
  int column = 0;
  excess.maxCoeff(&column);
  const double before =
      raw.location_scale(std::max(begin - kFewestPassageRows, 0), begin, column).level;
  const double after =
      raw.location_scale(end, std::min(end + kFewestPassageRows, rows), column).level;
  double furthest = 0;
  for (int row = begin; row < end; ++row)
    furthest = std::fmax(furthest, std::abs(raw.value(row, column) - before));
  return kExcursionRatio * std::abs(after - before) > furthest;
}

}  // namespace

std::vector<SegmentRun> find_passages(const Segments& segments, const RawSeries& raw,
                                      const Witnesses& witnesses) {
  const std::optional<Loudness>& common = witnesses.common_loudness();
  if (!common) return {};
  const int rows = segments.back().end;
  const int lasting = static_cast<int>(std::ceil(lasting_rows(rows)));
  const auto flank_of = [&](int length) { return std::max(length, lasting); };
  std::multimap<double, SegmentRun, std::greater<>> by_clearness;
  for (int first = 1; first + 1 < count_of(segments); ++first) {
    for (int last = first; last + 1 < count_of(segments); ++last) {
      const int length = segments[last].end - segments[first].begin;
      // A longer one lasts, and is weighed as any state is.
      if (length > kExcursionRatio * lasting) break;
      const double excess =
          excess_loudness(*common, segments[first].begin, segments[last].end, flank_of(length));
      if (length >= kFewestPassageRows && excess > kLogFaster)
        by_clearness.emplace(excess * std::sqrt(length), SegmentRun{first, last});
    }
  }
  std::vector<SegmentRun> found;
  std::vector<bool> is_taken(segments.size());
  for (const auto& [clearness, passage] : by_clearness) {
    const auto first = is_taken.begin() + passage.first;
    const auto end = is_taken.begin() + passage.last + 1;
    if (std::find(first - 1, end + 1, true) != end + 1) continue;
    std::fill(first, end, true);
    const int begin_row = segments[passage.first].begin;
    const int end_row = segments[passage.last].end;
    if (leads_elsewhere(begin_row, end_row, flank_of(end_row - begin_row), rows, raw, witnesses))
      found.push_back(passage);
  }
  return found;
}

}  // namespace vsbt
