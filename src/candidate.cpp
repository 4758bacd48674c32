#include "candidate.h"

#include "cut_location.h"
#include "jumps.h"

namespace vsbt {
namespace {

// A model further behind has less than a thousandth of the probability.
constexpr double kWidestDissent = 7;

double sum_over_positions(const Partition& partition) {
  const std::vector<GaussGamma> regimes = partition.posteriors();
  double sum = 0;
  for (int i = 0; i + 1 < partition.size(); ++i) {
    sum += std::max(locate_cut(partition, regimes, i, kFindMode).log_total(), 0.0);
  }
  return sum;
}

// Simpler models first: each term that the evidence may add halves the prior probability.
double log_prior_of(const Terms& terms, const Settings& settings) {
  const int added = (settings.order ? 0 : terms.order) +
                    static_cast<int>(terms.trend && !settings.trend) +
                    static_cast<int>(terms.student && !settings.student);
  return -added * std::log(2);
}

double score_of(const Partition& partition) {
  const Model& model = partition.model();
  return partition.score() + model.design.weighting().log_constant + lag_rows_score(model) +
         model.regime.log_prior_of_scale() + log_prior_of(model.design.terms(), model.settings);
}

}  // namespace

Candidate::Candidate(const SharedModel& model, const Partition& partition)
    : Candidate(model, partition, sum_over_positions(partition)) {}

Candidate::Candidate(SharedModel model, Partition partition, double log_positions)
    : model(std::move(model)),
      partition(std::move(partition)),
      log_positions(log_positions),
      score(score_of(this->partition) + log_positions) {}

void keep_better(Candidate& best, Candidate other) {
  if (other.score > best.score) std::swap(best, other);
  std::vector<std::shared_ptr<const Candidate>> others{std::move(best.dissenter),
                                                       std::move(other.dissenter)};
  others.push_back(std::make_shared<const Candidate>(std::move(other)));
  best.dissenter = nullptr;
  for (const auto& rival : others) {
    if (!rival || rival->terms() == best.terms()) continue;
    if ((rival->partition.size() > 1) == (best.partition.size() > 1)) continue;
    if (rival->score > (best.dissenter ? best.dissenter->score : best.score - kWidestDissent))
      best.dissenter = rival;
  }
}

}  // namespace vsbt
