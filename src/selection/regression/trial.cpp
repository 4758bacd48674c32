#include "selection/regression/trial.h"

#include "background/noise/jumps.h"
#include "posterior/cut_location.h"

namespace vsbt {
namespace {

// A model further behind has less than a thousandth of the probability.
constexpr double kWidestDissent = 7;

// Simpler models first: each term that the evidence may add halves the prior probability.
double log_prior_of(const Terms& terms, const Settings& settings) {
  const int added = (settings.order ? 0 : terms.order) +
                    static_cast<int>(terms.trend && !settings.trend) +
                    static_cast<int>(terms.student && !settings.student);
  return -added * std::log(2);
}

double score_of(const Partition& partition) {
  const Objective& objective = partition.objective();
  return partition.score() + regression_of(objective).design.series().log_constant +
         regression_of(objective).design.weighting().log_constant + lag_rows_score(objective) +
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
  std::vector<std::shared_ptr<const Trial>> others{std::move(best.dissenter),
                                                   std::move(other.dissenter)};
  others.push_back(std::make_shared<const Trial>(std::move(other)));
  best.dissenter = nullptr;
  for (const auto& rival : others) {
    if (!rival || rival->terms() == best.terms()) continue;
    if ((rival->partition.size() > 1) == (best.partition.size() > 1)) continue;
    if (rival->score > (best.dissenter ? best.dissenter->score : best.score - kWidestDissent))
      best.dissenter = rival;
  }
}

}  // namespace vsbt
