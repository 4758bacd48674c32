#include "posterior/segmentations.h"

#include "posterior/lattice.h"
#include "search/window.h"

namespace vsbt {
namespace {

// Too little to move a forecast's bounds at any usual level.
constexpr double kLeastRegimeProbability = 1e-4;
// So many cuts are summed over together. Those further apart hardly bear on each other.
constexpr int kMostJointCuts = 6;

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

// The segments from `first` on that are summed over together. They end at a cut that stays, or else
// in the middle of a long segment, whose two ends are the least likely to go together.
Reach reach_from(const Partition& partition, int first, int begin, const std::vector<bool>& stays) {
  int last = first;
  while (!stays[last] && last - first < kMostJointCuts) ++last;
  if (stays[last])
    return {first, last, begin, partition.objective().highest_cut(partition[last].end) + 1};
  for (int i = last - 1; i >= first + kMostJointCuts / 2; --i) {
    if (partition[i].length() > partition[last].length()) last = i;
  }
  return {first, last, begin, (partition[last].begin + partition[last].end) / 2 + 1};
}

}  // namespace

Chains sum_segmentations(const Partition& partition, const Scope& scope,
                         const std::vector<int>& held) {
  const Objective& objective = partition.objective();
  Chains chains;
  std::vector<bool> stays(partition.size(), true);
  for (int i = 0; i + 1 < partition.size(); ++i) {
    const int cut = partition[i].end;
    if (std::binary_search(held.begin(), held.end(), cut)) continue;
    if (objective.is_known(cut) || objective.settings.only_known) {
      chains.push_back(Chain::lone({cut, cut}, log_odds_of_cut(partition, i), true));
    } else {
      stays[i] = false;
    }
  }
  if (objective.settings.only_known) return chains;
  SiteFinder finder(partition, scope);
  for (int first = 0, begin = objective.lowest_cut(0); first < partition.size();) {
    Reach reach = reach_from(partition, first, begin, stays);
    // A listed cut is within reach, even where it leaves less room than a search would.
    if (reach.last > first) {
      reach.begin = std::min(reach.begin, partition[first].end);
      reach.end = std::max(reach.end, partition[reach.last].begin + 1);
    }
    std::vector<ScoredSite> sites = finder.sites_in(reach);
    if (!sites.empty())
      chains.push_back(sum_over_paths(partition, reach, std::move(sites), scope, finder.cells()));
    const bool goes_on = !stays[reach.last];
    first = goes_on ? reach.last : reach.last + 1;
    begin = goes_on ? reach.end : objective.lowest_cut(partition[reach.last].end);
  }
  return chains;
}

double log_odds_of_cut(const Partition& partition, int index) {
  if (partition.objective().is_known(partition[index].end))
    return -log_odds_of_no_effect(partition, index);
  const Window window(partition, index, index + 1);
  double against = kImpossible;
  for (const int label : window.labels_for(window.statistics()))
    against = log_add(against, window.gain_of_whole(label));
  const CutGain gain(window, partition[index].regime, partition[index + 1].regime);
  const Profile places(std::cref(gain), gain.lowest(), gain.highest(), {partition[index].end},
                       kFindMode);
  return std::max(places.log_total(), 0.0) - against;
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
