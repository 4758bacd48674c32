#include "selection/joint/own_changes.h"

#include <map>

#include "base/priors.h"

namespace vsbt {
namespace {

// A probability of 1 has lost its odds to rounding.
constexpr double kSurestOdds = 30;

struct Merged {
  int cut;
  ChangePosterior posterior;
  double log_odds;  // Against no change here in any of its columns.
  int columns = 1;
};

// The posterior if both are one change, before it is normalised.
ChangePosterior overlap_of(const ChangePosterior& one, const ChangePosterior& other) {
  const int first = std::max(one.first, other.first);
  const int size =
      std::min(one.first + count_of(one.mass), other.first + count_of(other.mass)) - first;
  if (size <= 0) return {0, first, Column::Zero(1)};
  return {
      1, first,
      one.mass.segment(first - one.first, size) * other.mass.segment(first - other.first, size)};
}

// Two changes are one if that saves more than a cut costs, or if no segment fits between them.
// Returns what the score gains, apart from the cuts that are saved.
double join_neighbours(std::vector<Merged>& changes, double cut_cost, int min_length) {
  std::vector<Merged> joined;
  double sum = 0;
  for (Merged& next : changes) {
    if (joined.empty()) {
      joined.push_back(std::move(next));
      continue;
    }
    Merged& last = joined.back();
    ChangePosterior both = overlap_of(last.posterior, next.posterior);
    const double gain = std::log(both.mass.sum() * (last.columns + 1)) + cut_cost;
    if (gain > 0) {
      both.mass /= both.mass.sum();
      int best = 0;
      both.mass.maxCoeff(&best);
      const int lowest = joined.size() > 1 ? joined[joined.size() - 2].cut + min_length : 0;
      last = {std::max(both.first + best, lowest), both, last.log_odds + next.log_odds + gain,
              last.columns + 1};
      sum += gain - cut_cost;
    } else if (next.cut < last.cut + min_length) {
      sum += std::max(gain, -next.log_odds) - cut_cost;
    } else {
      joined.push_back(std::move(next));
    }
  }
  changes = std::move(joined);
  return sum;
}

// A regime comes back if it does in every column.
Segments labelled(Segments segments, const ColumnFits& columns) {
  std::map<std::vector<int>, int> labels;
  for (int i = 0; i < count_of(segments); ++i) {
    const int middle = (segments[i].begin + segments[i].end) / 2;
    std::vector<int> regimes;
    for (const ColumnFit& column : columns) {
      const Segments& own = column.model->partition().segments();
      regimes.push_back(std::partition_point(own.begin(), own.end(), [middle](const Segment& one) {
                          return one.end <= middle;
                        })->regime);
    }
    const int label = labels.try_emplace(regimes, i).first->second;
    segments[i].regime = i > 0 && label == segments[i - 1].regime ? i : label;
  }
  return segments;
}

}  // namespace

double log_odds_of(const ChangePosterior& change) {
  return std::min(std::log(change.existence / (1 - change.existence)), kSurestOdds);
}

std::optional<OwnChanges> merge_own_changes(const JointView& view, const Task& task) {
  const Settings& settings = task.settings;
  const auto changes_itself = [](const ColumnFit& column) { return !column.cuts().empty(); };
  if (task.input.is_panel() || !settings.known.empty() || settings.only_known ||
      (std::count_if(view.columns.begin(), view.columns.end(), changes_itself) < 2 &&
       !any_bends(view.columns)))
    return std::nullopt;
  const int rows = task.input.rows();
  const StructurePrior prior(rows, settings);
  // Each column paid for its cuts as one series does, and for even odds on having none. Now all
  // cuts fall at one rate, and each names its column.
  const double naming = std::log(view.columns.size());
  double score =
      view.log_constant + log_prior_of_terms(view.columns) + kLogOwnChanges - std::log(2);
  std::vector<Merged> changes;
  int most = 0;
  for (const ColumnFit& column : view.columns) {
    score += column.model->score() + std::log(2);
    if (!changes_itself(column)) continue;
    const std::vector<int> cuts = column.cuts();
    most = std::max(most, count_of(cuts));
    const Uncertainty own = column.model->uncertainty();
    for (int i = 0; i < count_of(cuts); ++i) {
      score -= prior.log_cut_odds(i + 1) + naming;
      changes.push_back({cuts[i], own.changes[i], log_odds_of(own.changes[i]) - naming});
    }
  }
  std::stable_sort(changes.begin(), changes.end(),
                   [](const Merged& a, const Merged& b) { return a.cut < b.cut; });
  // The columns may have more cuts between them than there are rows, so only merged ones are
  // priced.
  score += join_neighbours(changes, -prior.log_cut_odds(most), settings.min_length);
  for (int i = 1; i <= count_of(changes); ++i) score += prior.log_cut_odds(i);

  const auto sure = std::count_if(changes.begin(), changes.end(),
                                  [](const Merged& one) { return one.log_odds > 0; });
  OwnChanges result{{}, {}, score};
  std::vector<int> cuts;
  for (const Merged& change : changes) {
    const double log_odds = change.log_odds + std::log(std::max<double>(sure, 1));
    const Site site = Site::weighed(change.cut, change.posterior.first, change.posterior.mass);
    result.chains.push_back(Chain::lone(site, log_odds, log_odds >= 0));
    if (log_odds < 0) {
      result.score -= log_odds;
    } else {
      cuts.push_back(change.cut);
    }
  }
  if (cuts.empty() || count_of(cuts) >= std::min(settings.max_segments(), settings.max_regimes))
    return std::nullopt;
  result.segments = labelled(segments_between(cuts, rows), view.columns);
  return result;
}

}  // namespace vsbt
