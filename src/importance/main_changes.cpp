#include "importance/main_changes.h"

#include <array>

#include "importance/lone_changes.h"
#include "importance/passages.h"
#include "importance/pattern_search.h"
#include "importance/slopes.h"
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

// From this periodicity on, the ups and downs are waves, and not noise.
constexpr double kPeriodic = 0.15;
// Even where the model is true, a twentieth of the segments may be slips of the search. Twice that
// is halfway to a flawed series.
constexpr double kHalfFlawed = 0.1;

// The share of the rows beyond three estimated deviations: of normal noise at most, and of
// Student's with 6 degrees of freedom.
constexpr double kLightTails = 0.005;
constexpr double kHeavyTails = 0.015;
// Cuts in the noise lighten the tails that are left. So a strained model is never taken to be quite
// clean: even with light tails, it is as likely flawed as not at about eight changes.
constexpr double kLeastStrain = 0.02;
// Ups and downs that do not repeat are steps if flat pieces leave less than this share of them.
constexpr double kLeftBySteps = 1.0 / 3;

// The odds that a series has flaws which its model takes for changes. One sign is segments that do
// not last. Another is waves that the model could only follow with outliers or many lags. A
// third is many changes under heavy tails, as of a noise that swells and ebbs; one or two are no
// sign.
double odds_of_flaws(const Partition& partition, const std::vector<Role>& roles,
                     const RawSeries& raw, bool is_strained, double waves) {
  const auto lasting = static_cast<double>(std::count(roles.begin(), roles.end(), Role::kLasting));
  const double brief = 1 - lasting / partition.size();
  if (!is_strained) return brief / kHalfFlawed;
  const double outliers = std::max(raw.outlier_share(partition.segments()) - kLightTails, 0.0);
  // Waves hide the tails.
  const double tails = std::clamp(
      outliers / (kHeavyTails - kLightTails) + square(waves / kPeriodic), kLeastStrain, 1.0);
  return (brief + waves) / kHalfFlawed + tails * square(partition.size() - 2);
}

// The longer a real series, the more of its flaws become certain, so what it takes grows with its
// rows. A series with no sign of flaws is taken at its word: a fair share of all its evidence does.
// Between the two, the logarithms are averaged by the odds of flaws.
double much_evidence(const Partition& partition, double flaws, const MarkingRule& rule) {
  const Objective& objective = partition.objective();
  const auto evidence = [&](int begin, int end) {
    return objective.family.evidence(objective.table.range(begin, end));
  };
  double total = -evidence(0, objective.rows());
  for (const Segment& segment : partition.segments()) total += evidence(segment.begin, segment.end);
  const double for_length = rule.evidence * objective.rows();
  const double fair = std::min(for_length, std::max(total / rule.marks, 1.0));
  return for_length * std::pow(fair / for_length, 1 / (1 + flaws));
}

bool mostly_lasts(const Partition& partition, const std::vector<Role>& roles) {
  int rows = 0;
  for (int i = 0; i < partition.size(); ++i)
    rows += roles[i] == Role::kLasting ? partition[i].length() : 0;
  return rows > partition.objective().rows() / 2;
}

// Their ends take the place of the steps within them.
void mark_passages(const std::vector<SegmentRun>& passages, const Partition& partition,
                   Outline& outline) {
  for (const auto& [first, last] : passages) {
    for (int cut = first - 1; cut <= last; ++cut) {
      const bool is_main =
          cut < first || cut == last || is_imposed(partition.objective(), partition[cut].end);
      outline.grades[cut] = is_main ? Grade::kStep : Grade::kMinor;
    }
  }
  // Between two main changes there is always a state.
  for (int first = 0, last = 0; first < partition.size(); first = ++last) {
    while (last + 1 < partition.size() && !outline.is_main(last)) ++last;
    const auto begin = outline.roles.begin() + first;
    const auto end = outline.roles.begin() + last + 1;
    if (std::count(begin, end, Role::kPassing) == end - begin)
      std::fill(begin, end, first == last ? Role::kLasting : Role::kSteady);
  }
}

}  // namespace

Outline outline_of(const Partition& partition, const Input& input, bool is_strained, int new_cuts,
                   const MarkingRule& rule) {
  const Objective& objective = partition.objective();
  const Segments& segments = partition.segments();
  const int cuts = partition.size() - 1;
  const Settings& settings = objective.settings;
  if (count_of(settings.known_roles) == cuts + 1 && count_of(settings.known_grades) == cuts) {
    return {named_by<Role>(settings.known_roles, kRoleWords),
            named_by<Grade>(settings.known_grades, kGradeWords),
            {}};
  }
  // Whoever gives the number has asked for each of them.
  if (settings.n_changes)
    return {std::vector(cuts + 1, Role::kLasting), std::vector(cuts, Grade::kStep), {}};
  Outline outline{std::vector(cuts + 1, Role::kLasting), std::vector(cuts, Grade::kMinor), {}};
  if (cuts == 0 && new_cuts <= 0) return outline;
  const RawSeries raw(input, segments);
  const Witnesses witnesses(raw, objective.rows(), objective.monitor);
  const double waves = periodicity(raw, objective.rows());
  PatternSetting setting;
  setting.is_periodic = waves > kPeriodic;
  bool is_steady = cuts > rule.marks && oscillates(segments, 0, objective.rows(), raw, rule,
                                                   setting.is_periodic ? 0 : kLeftBySteps);
  setting.new_cuts = new_cuts;
  std::vector<int> steps;
  if (cuts > 0 && !is_steady) {
    outline.roles = roles_of(partition, raw, witnesses, rule);
    const double flaws = odds_of_flaws(partition, outline.roles, raw, is_strained, waves);
    const double evidence = much_evidence(partition, flaws, rule);
    for (const int cut : main_steps(partition, outline.roles, raw, witnesses, rule.step, evidence))
      steps.push_back(partition[cut].end);
    if (flaws > 1 && raw.columns() > 1) steps = without_lone_changes(steps, partition, witnesses);
    // More steps than anyone would mark, with little that lasts between them, are turns too.
    is_steady = count_of(steps) > rule.marks && !mostly_lasts(partition, outline.roles);
  }
  if (is_steady) {
    steps.clear();
    std::fill(outline.roles.begin(), outline.roles.end(), Role::kSteady);
  }
  const std::vector<bool> slopes =
      lie_on_slopes(partition, steps, witnesses, setting.is_periodic, rule.step);
  for (int i = 0, step = 0; i < cuts; ++i) {
    const int row = partition[i].end;
    const bool is_step = step < count_of(steps) && steps[step] == row;
    if (is_step && slopes[step++]) {
      setting.slopes.push_back(row);
    } else if (is_step || is_imposed(objective, row)) {
      outline.grades[i] = Grade::kStep;
    }
  }
  const std::vector<SegmentRun> passages = find_passages(segments, raw, witnesses);
  if (!is_steady && count_of(passages) <= rule.marks) mark_passages(passages, partition, outline);
  for (int i = 0; i < cuts; ++i) {
    if (outline.is_main(i)) setting.steps.push_back(partition[i].end);
  }
  outline.patterns = find_patterns(partition, raw, rule, setting);
  return carried_over(outline, segments, segments);
}

Outline outline_of_switches(const Partition& partition, const Input& input, bool is_strained,
                            const MarkingRule& rule) {
  const int cuts = partition.size() - 1;
  Outline outline{std::vector(cuts + 1, Role::kLasting), std::vector(cuts, Grade::kStep), {}};
  if (cuts <= rule.marks) return outline;
  const Outline usual = outline_of(partition, input, is_strained, 0, rule);
  if (2 * std::count(usual.grades.begin(), usual.grades.end(), Grade::kStep) > cuts) return outline;
  std::fill(outline.roles.begin(), outline.roles.end(), Role::kSteady);
  for (int i = 0; i < cuts; ++i) {
    if (!is_imposed(partition.objective(), partition[i].end)) outline.grades[i] = Grade::kMinor;
  }
  return outline;
}

Outline carried_over(const Outline& outline, const Segments& from, const Segments& to) {
  Outline carried{{}, {}, outline.patterns};
  auto pattern = outline.patterns.begin();
  int old = 0;
  for (const Segment& segment : to) {
    while (from[old].end < segment.end) ++old;
    carried.roles.push_back(outline.roles[old]);
    if (&segment == &to.back()) break;
    while (pattern != outline.patterns.end() && pattern->cut < segment.end) ++pattern;
    if (pattern != outline.patterns.end() && pattern->cut == segment.end) {
      carried.grades.push_back(Grade::kPattern);
    } else {
      carried.grades.push_back(from[old].end == segment.end ? outline.grades[old] : Grade::kMinor);
    }
  }
  return carried;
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
