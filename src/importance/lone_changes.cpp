#include "importance/lone_changes.h"

#include <map>

#include "importance/rule.h"

namespace vsbt {
namespace {

// A fault that begins and ends is two changes. A column with more of its own is restless.
constexpr int kChangesOfOneEvent = 2;

// The columns that show each change between these segments.
std::vector<std::vector<int>> witnesses_between(const Segments& segments,
                                                const Witnesses& witnesses) {
  std::vector<std::vector<int>> columns;
  for (int i = 1; i < count_of(segments); ++i) {
    const int cut = segments[i].begin;
    columns.push_back(witnesses.of({segments[i - 1].begin, cut, cut, segments[i].end}));
  }
  return columns;
}

}  // namespace

std::vector<int> without_lone_changes(const std::vector<int>& steps, const Partition& partition,
                                      const Witnesses& witnesses) {
  std::map<int, int> shown;
  std::map<int, int> shown_alone;
  for (const std::vector<int>& columns : witnesses_between(partition.segments(), witnesses)) {
    for (const int column : columns) ++shown[column];
    if (columns.size() == 1) ++shown_alone[columns.front()];
  }
  const std::vector<std::vector<int>> columns =
      witnesses_between(segments_between(steps, partition.objective().rows()), witnesses);
  std::vector<double> votes(steps.size());
  double most = 0;
  for (int i = 0; i < count_of(steps); ++i) {
    for (const int column : columns[i]) votes[i] += 1.0 / std::max(shown[column], 1);
    most = std::max(most, votes[i]);
  }
  const auto is_restless = [&](int column) { return shown_alone[column] > kChangesOfOneEvent; };
  const bool has_restless = std::any_of(shown_alone.begin(), shown_alone.end(),
                                        [&](const auto& own) { return is_restless(own.first); });
  std::vector<int> kept;
  for (int i = 0; i < count_of(steps); ++i) {
    const bool is_lone =
        has_restless && std::all_of(columns[i].begin(), columns[i].end(), is_restless);
    if (!is_lone || kDwarfed * votes[i] >= most) kept.push_back(steps[i]);
  }
  return kept;
}

}  // namespace vsbt
