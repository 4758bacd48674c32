#include "selection/regression/trial.h"

#include "background/noise/jumps.h"
#include "base/priors.h"
#include "posterior/cut_location.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

// Terms that the user asked for cost nothing.
double log_prior_of(const Terms& terms, const Settings& settings) {
  const int added = (settings.order ? 0 : terms.order) +
                    static_cast<int>(terms.trend && !settings.trend) +
                    static_cast<int>(terms.student && !settings.student);
  return -added * kTermCost;
}

double score_of(const Partition& partition) {
  const Objective& objective = partition.objective();
  const Series& series = regression_of(objective).design.series();
  const double excess =
      series.observation ? series.observation->excess(regression_residuals(partition).value, 1) : 0;
  return partition.score() + series.log_constant + excess +
         regression_of(objective).design.weighting().log_constant + lag_rows_score(partition) +
         regression_of(objective).regime.log_prior_of_scale() +
         log_prior_of(regression_of(objective).design.terms(), objective.settings);
}

}  // namespace

Trial::Trial(const SharedObjective& objective, const Partition& partition)
    : Trial(objective, partition, sum_over_positions(partition)) {}

Trial::Trial(SharedObjective objective, Partition partition, double log_positions)
    : objective(std::move(objective)),
      partition(std::move(partition)),
      log_positions(log_positions),
      score(score_of(this->partition) + log_positions) {}

void keep_better(Trial& best, Trial other) {
  if (other.score > best.score) std::swap(best, other);
  if (!best.simplest) best.simplest = other.simplest;
  std::vector<std::shared_ptr<const Trial>> others = std::exchange(best.rivals, {});
  for (auto& rival : std::exchange(other.rivals, {})) others.push_back(std::move(rival));
  others.push_back(std::make_shared<const Trial>(std::move(other)));
  std::stable_sort(others.begin(), others.end(),
                   [](const auto& a, const auto& b) { return a->score > b->score; });
  for (const auto& rival : others) {
    if (rival->score <= best.score - Shortlist::kWidestGap || rival->terms() == best.terms())
      continue;
    const auto same = [&rival](const auto& kept) { return kept->terms() == rival->terms(); };
    if (std::none_of(best.rivals.begin(), best.rivals.end(), same)) best.rivals.push_back(rival);
  }
}

}  // namespace vsbt
