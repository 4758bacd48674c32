#include "selection/regression/shared_forms.h"

#include <utility>

#include "posterior/cut_location.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// The same segments, with every aspect that the user's settings leave free.
RegressionFit unshared(RegressionFit fit, const Settings& settings) {
  const Design& design = fit.trial.design();
  Weighting weighting = design.weighting();
  weighting.shared = nullptr;
  const SharedObjective objective =
      regression_objective(Design(design.shared_series(), design.terms(), std::move(weighting)),
                           settings, fit.trial.objective->monitor);
  fit.trial = {objective, Partition(*objective, fit.trial.partition.segments()),
               fit.trial.log_positions};
  return fit;
}

// Each form halves the prior, as a term does.
double score_of(const Trial& shared) { return shared.score - std::log(2); }

class SharedFormCandidate final : public RegressionCandidate {
 public:
  SharedFormCandidate(const RegressionFit& shared, const Settings& settings)
      : RegressionCandidate(unshared(shared, settings)), shared_(shared) {}

  double score() const override { return score_of(shared_.fit().trial); }
  void finish() override {
    shared_.finish();
    fit_ = unshared(shared_.fit(), fit_.trial.objective->settings);
  }
  Uncertainty uncertainty() const override { return shared_.uncertainty(); }

 private:
  RegressionCandidate shared_;
};

// Lags that sum to less are far from a unit root in any series long enough to tell.
constexpr double kNearUnitRoot = 0.75;

double persistence_of(const Trial& trial) {
  const Design& design = trial.design();
  const Regression& family = regression_of(*trial.objective);
  const Statistics all = family.sums.range(0, design.rows());
  return family.regime.posterior(all)
      .mean.segment(design.terms().first_lag(), design.terms().order)
      .sum();
}

}  // namespace

void offer_shared_forms(const RegressionFit& start, Shortlist& shortlist) {
  const Objective& objective = *start.trial.objective;
  const Settings& given = objective.settings;
  const RegimePrior& prior = given.regime_prior;
  const bool has_prior =
      prior.mean.size() + prior.precision.size() > 0 || prior.shape || prior.rate;
  // In a long series, what a change pays for its other aspects decides nothing.
  if (!given.shared.empty() || has_prior || given.only_known || objective.rows() > kShortSeries)
    return;
  Settings settings = given;
  const TrialRunner runner =
      runner_for(*start.series, start.background, settings, objective.monitor);
  const auto offer = [&](Trial trial) {
    if (!shortlist.admits(score_of(trial)) || (trial.partition.size() == 1 && !settings.unit_root))
      return;
    trial.rivals.clear();
    RegressionFit fit = start;
    fit.trial = std::move(trial);
    shortlist.offer(std::make_shared<SharedFormCandidate>(fit, given));
  };
  const Terms& own = start.trial.terms();
  const int cell = default_cell(objective.rows());
  settings.shared = {"slope", "noise", "dynamics", "season", "regressors"};
  offer(runner.refit(start.trial));
  // Lags or a line may stand in for steps that were too dear.
  const Terms plain{given.order.value_or(0), given.trend.value_or(false), own.student};
  if (!(plain == own)) offer(runner.search(plain, cell));

  if (given.order.value_or(1) != 1 || plain.trend || persistence_of(start.trial) < kNearUnitRoot)
    return;
  const Terms walk{1, false, own.student};
  settings.unit_root = true;
  // A walk whose drift changes, one whose drift and steps do, and one without drift.
  offer(runner.search(walk, cell));
  settings.shared = {"dynamics"};
  const Trial drifting = runner.search(walk, cell);
  offer(drifting);
  settings.shared = {"level", "dynamics"};
  settings.zero_level = true;
  offer(runner.refit(drifting));
}

}  // namespace vsbt
