#include "selection/wander/wander_number.h"

#include <set>
#include <utility>

#include "search/moves.h"
#include "search/number.h"
#include "selection/regression/noise_regimes.h"

namespace vsbt {
namespace {

int count_changes(const WanderFit& fit) {
  std::set<int> cuts(fit.wander.walk().jumps.begin(), fit.wander.walk().jumps.end());
  for (const int cut : cuts_of(fit.noise.partition.segments())) cuts.insert(cut);
  return count_of(cuts);
}

}  // namespace

// The noise is made to change at every jump, and those cuts are then dropped unless they pay.
Trial noise_beside_jumps(Series errors, const std::vector<int>& jumps, Settings settings,
                         Monitor& monitor) {
  settings.known = jumps;
  const Trial forced = find_noise_regimes(std::move(errors), settings, monitor);
  const auto family = forced.objective->shared_family;
  const std::vector<int> cuts = cuts_of(forced.partition.segments());
  settings = without_number(forced.objective->settings);
  settings.known.clear();
  const auto objective = std::make_shared<const Objective>(family, settings, monitor);
  std::set_difference(cuts.begin(), cuts.end(), jumps.begin(), jumps.end(),
                      std::back_inserter(settings.known));
  const Objective held(family, settings, monitor);
  Partition partition(held, forced.partition.segments());
  for (int i = 0; i + 1 < partition.size();) {
    if (held.is_known(partition[i].end) || !unite(partition, i, i + 1)) {
      ++i;
    } else {
      i = std::max(i - 1, 0);
    }
  }
  return {objective, Partition(*objective, partition.segments())};
}

// Each further jump gains less and costs the noise more, so the worse end of the range moves in.
std::optional<WanderFit> with_best_jump_count(
    const std::function<std::optional<WanderFit>(int)>& fit_with, const Settings& settings) {
  const int number = *settings.n_changes;
  std::optional<WanderFit> best;
  // No level comes back, so each segment may be a regime.
  if (number >= settings.max_regimes) return best;
  const auto score_with = [&](int jumps) {
    std::optional<WanderFit> fit = fit_with(jumps);
    if (!fit || count_changes(*fit) != number) return -kInfinity;
    const double score = fit->score();
    if (!best || score > best->score()) best = std::move(fit);
    return score;
  };
  int low = count_of(settings.known);
  int high = settings.varies("level") ? number : low;
  double at_high = score_with(high);
  double at_low = low < high ? score_with(low) : at_high;
  while (high - low > 1) {
    const int step = (high - low) / 2;
    if (at_low <= at_high) {
      low += step;
      at_low = score_with(low);
    } else {
      high -= step;
      at_high = score_with(high);
    }
  }
  return best;
}

}  // namespace vsbt
