#include "posterior/uncertainty.h"

#include "base/large_pages.h"
#include "base/sizes.h"
#include "posterior/cut_location.h"
#include "search/extra_cut.h"
#include "search/known_cuts.h"
#include "search/pulse.h"

namespace vsbt {
namespace {

// Odds below exp(-14), one in a million, are not worth locating.
constexpr double kFaint = 14;
// Positions that together hold less than exp(-5), under a hundredth, are only interpolated.
constexpr double kRoughMass = 5;
constexpr int kExtraCutRivals = 8;
// Among many segments, what is too faint to report is sought in the nearest regimes alone.
constexpr int kFewRivals = 2;
// Too little to move a forecast's bounds at any usual level.
constexpr double kLeastRegimeProbability = 1e-4;

// The score counts each cut at one position, and the posterior at all of them. So the odds of a
// segmentation without a cut are divided by its width: the sum of exp(gain) over its positions.
using LogWidths = std::vector<double>;

// The log odds of one regime on both sides of cut `index`.
double log_odds_of_union(const Partition& partition, const LogWidths& widths, int index) {
  const Window window(partition, index, index + 1);
  double sum = kImpossible;
  for (const int label : window.labels_for(window.statistics())) {
    double odds = window.gain_of_whole(label) - widths[index];
    if (label == window.regime_before()) odds -= widths[index - 1];
    if (label == window.regime_after()) odds -= widths[index + 1];
    sum = log_add(sum, odds);
  }
  return sum;
}

// The log odds that the two cuts round segment `index` are one, which is then nearer to the
// second (so the first is gone), or to the first.
std::pair<double, double> log_odds_of_fusion(const Partition& partition, const LogWidths& widths,
                                             int index) {
  const int left = partition[index - 1].regime;
  const int right = partition[index + 1].regime;
  if (left == right) return {kImpossible, kImpossible};
  const Window window(partition, index - 1, index + 1);
  const CutGain gain(window, left, right);
  const Segment& middle = partition[index];
  const double both = widths[index - 1] + widths[index];
  const Profile profile(std::cref(gain), middle.begin, middle.end, {},
                        {kFindMass.depth, both - kFaint, kFindMass.resolution});
  const int centre = (middle.begin + middle.end + 1) / 2;
  return {profile.log_total(centre) - both, profile.log_total(0, centre) - both};
}

// A known cut costs nothing, so at even odds only its two sides and any jump speak for it.
double log_odds_of_no_effect(const Partition& partition, int index) {
  const Segment& left = partition[index];
  const Segment& right = partition[index + 1];
  const Window window(partition, index, index + 1);
  const StatisticsTable& table = partition.objective().table;
  const double jump = partition.objective().log_prior_at(left.end) - kKnownLogPrior;
  return -jump +
         std::max(window.gain_of_rows(left.regime, window.statistics()),
                  window.gain_of_rows(right.regime, window.statistics())) -
         window.gain_of_rows(left.regime, table.range(left.begin, left.end)) -
         window.gain_of_rows(right.regime, table.range(right.begin, right.end));
}

// For each cut, the log odds that it does not exist. Fusing it with either neighbour takes in the
// union of its two segments, so only what each fusion adds to the union is added.
std::vector<double> log_odds_of_absence(const Partition& partition, const LogWidths& widths,
                                        double log_odds_of_none) {
  std::vector<double> unions(widths.size());
  for (int i = 0; i < count_of(widths); ++i) unions[i] = log_odds_of_union(partition, widths, i);
  std::vector<double> odds = unions;
  const auto add = [&](int i, double fusion) {
    if (fusion > unions[i])
      odds[i] = log_add(odds[i], fusion + std::log(-std::expm1(unions[i] - fusion)));
  };
  for (int i = 1; i < count_of(widths); ++i) {
    const auto [first_gone, second_gone] = log_odds_of_fusion(partition, widths, i);
    add(i - 1, first_gone);
    add(i, second_gone);
  }
  for (double& each : odds) each = std::max(each, log_odds_of_none);
  for (int i = 0; i < count_of(widths); ++i) {
    if (partition.objective().is_known(partition[i].end))
      odds[i] = log_odds_of_no_effect(partition, i);
  }
  return odds;
}

// Adds the probabilities of one more cut, or a pulse, in segment `index`. Returns the log
// probability of neither.
double add_unreported(const Partition& partition, int index, Column& probability) {
  const double floor = -kRoughMass - std::log(partition[index].length());
  const bool is_brief = are_many(partition.size());
  const Profile extra = ExtraCut(partition, index, is_brief ? kFewRivals : kExtraCutRivals)
                            .profile({kFindMass.depth, floor, kFindMass.resolution});
  const Pulse pulse(partition, index, is_brief ? 0 : kFaint);
  double total = log_add(0, extra.log_total());
  if (pulse.gain() > -kFaint) {
    const Profile begin = pulse.begin_profile(kFindMass);
    const Profile end = pulse.end_profile(kFindMass);
    const double odds = begin.log_total() + end.log_total() - pulse.gain();
    total = log_add(total, odds);
    begin.add_to(probability, 1, odds - total - begin.log_total());
    end.add_to(probability, 1, odds - total - end.log_total());
  }
  extra.add_to(probability, 1, -total);
  return -total;
}

ChangePosterior spread_over_positions(const Profile& profile, int cut) {
  if (profile.best().value <= kImpossible) return {1, cut, Column::Ones(1)};
  const auto [first, end] = profile.support(kFindMass.depth);
  ChangePosterior change{1, first, Column::Zero(end - first)};
  profile.add_to(change.mass, first, -profile.best().value);
  change.mass /= change.mass.sum();
  return change;
}

}  // namespace

Uncertainty assess(const Partition& partition) {
  const Objective& objective = partition.objective();
  const Regimes regimes = partition.posteriors();
  Uncertainty result{{}, long_column(Column::Zero(objective.rows())), 0};
  LogWidths widths;
  double log_odds_of_none =
      Partition(objective, fewest_segments(objective)).score() - partition.score();
  for (int i = 0; i + 1 < partition.size(); ++i) {
    const Profile profile = locate_cut(partition, regimes, i, kFindMass);
    result.changes.push_back(spread_over_positions(profile, partition[i].end));
    widths.push_back(std::max(profile.log_total(), 0.0));
    log_odds_of_none -= widths.back();
  }
  const bool finds_none = widths.size() == objective.settings.known.size();
  if (finds_none) log_odds_of_none = 0;
  for (int i = 0; i < partition.size() && !objective.settings.only_known; ++i) {
    log_odds_of_none += add_unreported(partition, i, result.probability);
  }
  const std::vector<double> absence = log_odds_of_absence(partition, widths, log_odds_of_none);
  result.no_change = std::exp(finds_none ? log_odds_of_none : -log_add(0, -log_odds_of_none));
  for (int i = 0; i < count_of(widths); ++i) {
    ChangePosterior& change = result.changes[i];
    change.existence = chance_of(-absence[i]);
    if (objective.is_known(partition[i].end)) result.no_change *= 1 - change.existence;
    result.probability.segment(change.first - 1, change.mass.size()) +=
        change.existence * change.mass;
  }
  result.probability = result.probability.min(1.0);
  return result;
}

ChangePosterior posterior_from(const Gains& places, double existence) {
  const Column& gain = places.gain;
  const double peak = gain.maxCoeff();
  const auto matters = [&](int i) { return gain[i] >= peak - kFaintPlace; };
  int begin = 0;
  int end = count_of(gain);
  while (begin + 1 < end && !matters(begin)) ++begin;
  while (begin + 1 < end && !matters(end - 1)) --end;
  const Column mass = (gain.segment(begin, end - begin) - peak).unaryExpr(&exp_or_zero);
  return {existence, places.first + begin, mass / mass.sum()};
}

void move_out_of_ties(Uncertainty& uncertainty, const Ties& ties) {
  if (!ties.any()) return;
  const auto gathered = [&ties](const Column& mass, int first, int new_first, int last) {
    Column moved = Column::Zero(last + 1 - new_first);
    for (int i = 0; i < mass.size(); ++i) {
      const int edge = ties.edge_before(first + i);
      if (edge >= new_first) moved[edge - new_first] += mass[i];
    }
    return moved;
  };
  Column& probability = uncertainty.probability;
  probability = gathered(probability, 1, 1, count_of(probability)).min(1.0);
  for (ChangePosterior& change : uncertainty.changes) {
    const int first = std::max(ties.edge_before(change.first), ties.edge_after(1));
    const int last = std::max(ties.edge_before(change.first + count_of(change.mass) - 1), first);
    change.mass = gathered(change.mass, change.first, first, last) + 1e-300;
    change.mass /= change.mass.sum();
    change.first = first;
  }
}

std::vector<PossibleRegime> last_regimes(const Partition& partition) {
  const Objective& objective = partition.objective();
  const int last = partition.size() - 1;
  const int own = partition[last].regime;
  const Window window(partition, last, last);
  std::vector<std::pair<double, Statistics>> options{{0, partition.pools()[own].statistics}};
  double total = 0;
  for (const int label : window.labels_for(window.statistics())) {
    if (label == own || (label == kNewRegime && !window.recurs(own))) continue;
    const Statistics& others =
        label == kNewRegime ? objective.no_rows : partition.pools()[label].statistics;
    options.emplace_back(window.gain_of_whole(label), others + window.statistics());
    total = log_add(total, options.back().first);
  }
  std::vector<PossibleRegime> regimes;
  for (const auto& [gain, statistics] : options) {
    const double probability = std::exp(gain - total);
    if (probability > kLeastRegimeProbability) {
      regimes.push_back({probability, objective.family.posterior(statistics)});
    }
  }
  return regimes;
}

}  // namespace vsbt
