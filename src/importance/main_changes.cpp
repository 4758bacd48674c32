#include "importance/main_changes.h"

#include <array>
#include <queue>
#include <tuple>
#include <utility>

#include "importance/patterns.h"
#include "importance/steps.h"
#include "importance/turns.h"

namespace vsbt {
namespace {

using OutlineWords = std::array<const char*, 3>;
constexpr OutlineWords kRoleWords{"lasting", "passing", "steady"};
constexpr OutlineWords kGradeWords{"minor", "step", "pattern"};

template <typename Named>
std::vector<Named> named_by(const std::vector<std::string>& given, const OutlineWords& words) {
  std::vector<Named> items;
  items.reserve(given.size());
  for (const std::string& word : given)
    items.push_back(
        static_cast<Named>(std::find(words.begin(), words.end(), word) - words.begin()));
  return items;
}

// Even where the model is true, up to this share of the segments are slips of the search.
constexpr double kSlips = 0.05;

// The longer a real series, the more of its flaws become certain, so what it takes grows with its
// rows. A series with no sign of flaws is taken at its word: a fair share of all its evidence does.
double much_evidence(const Partition& partition, bool is_clean, const MarkingRule& rule) {
  const Objective& objective = partition.objective();
  const double for_length = rule.evidence * objective.rows();
  if (!is_clean) return for_length;
  const auto evidence = [&](int begin, int end) {
    return objective.family.evidence(objective.table.range(begin, end));
  };
  double total = -evidence(0, objective.rows());
  for (const Segment& segment : partition.segments()) total += evidence(segment.begin, segment.end);
  return std::min(for_length, std::max(total / rule.marks, 1.0));
}

// Segments first to last, which have no main change between them.
struct Span {
  bool operator<(const Span& other) const {
    return std::tie(rows, first) < std::tie(other.rows, other.first);
  }

  int rows;
  int first;
  int last;
};

// Looks for changes of pattern wherever the search saw a lot going on, in the longest spans first.
void add_patterns(const Partition& partition, const RawSeries& raw, const MarkingRule& rule,
                  Outline& outline) {
  std::priority_queue<Span> spans;
  const auto offer = [&](int first, int last) {
    if (last > first) spans.push({partition[last].end - partition[first].begin, first, last});
  };
  for (int first = 0, last = 0; last < partition.size(); ++last) {
    if (last + 1 == partition.size() || outline.is_main(last))
      offer(std::exchange(first, last + 1), last);
  }
  // Enough to find as many as anyone would mark, and to look on both sides of each.
  for (int looks = 0; looks <= 2 * rule.marks && !spans.empty(); ++looks) {
    const auto [rows, first, last] = spans.top();
    spans.pop();
    if (last - first <= rule.marks && !oscillates(partition.segments(), first, last, raw, rule))
      continue;
    const int begin = partition[first].begin;
    std::vector<int> cuts;
    for (int i = first; i < last; ++i) cuts.push_back(partition[i].end - begin);
    const PatternChange change = clearest_pattern_change(raw.values(begin, begin + rows), cuts,
                                                         partition.objective().monitor);
    if (change.ratio <= rule.pattern) continue;
    outline.grades[first + change.choice] = Grade::kPattern;
    offer(first, first + change.choice);
    offer(first + change.choice + 1, last);
  }
}

}  // namespace

Outline outline_of(const Partition& partition, const Input& input, bool has_outliers,
                   const MarkingRule& rule) {
  const Objective& objective = partition.objective();
  const int cuts = partition.size() - 1;
  const Settings& settings = objective.settings;
  if (count_of(settings.known_roles) == cuts + 1 && count_of(settings.known_grades) == cuts) {
    return {named_by<Role>(settings.known_roles, kRoleWords),
            named_by<Grade>(settings.known_grades, kGradeWords)};
  }
  // Whoever gives the number has asked for each of them.
  if (settings.n_changes)
    return {std::vector(cuts + 1, Role::kLasting), std::vector(cuts, Grade::kStep)};
  Outline outline{std::vector(cuts + 1, Role::kLasting), std::vector(cuts, Grade::kMinor)};
  for (int i = 0; i < cuts; ++i) {
    if (is_imposed(objective, partition[i].end)) outline.grades[i] = Grade::kStep;
  }
  if (cuts == 0) return outline;
  const RawSeries raw(input, partition.segments());
  if (cuts > rule.marks && oscillates(partition.segments(), 0, cuts, raw, rule)) {
    std::fill(outline.roles.begin(), outline.roles.end(), Role::kSteady);
  } else {
    outline.roles = roles_of(partition, raw, rule);
    const auto lasting = std::count(outline.roles.begin(), outline.roles.end(), Role::kLasting);
    const bool is_clean = !has_outliers && lasting > (1 - kSlips) * partition.size();
    const double evidence = much_evidence(partition, is_clean, rule);
    for (const int cut : main_steps(partition, outline.roles, raw, rule.step, evidence))
      outline.grades[cut] = Grade::kStep;
  }
  add_patterns(partition, raw, rule, outline);
  return outline;
}

Record describe(const Outline& outline) {
  const auto words = [](const auto& items, const OutlineWords& names) {
    return Record::each(items,
                        [&](auto item) { return std::string(names[static_cast<int>(item)]); });
  };
  return Record::of(
      {{"role", words(outline.roles, kRoleWords)}, {"grade", words(outline.grades, kGradeWords)}});
}

}  // namespace vsbt
