#include "selection/regression/level_only.h"

#include <utility>

#include "posterior/cut_location.h"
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

// Half of all series are taken to be of this kind.
double score_of(const Trial& shared) { return shared.score - std::log(2); }

class LevelOnlyCandidate final : public RegressionCandidate {
 public:
  LevelOnlyCandidate(const RegressionFit& shared, const Settings& settings)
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

}  // namespace

void offer_level_only(const RegressionFit& start, Shortlist& shortlist) {
  const Objective& objective = *start.trial.objective;
  const Settings& given = objective.settings;
  const RegimePrior& prior = given.regime_prior;
  const bool has_prior =
      prior.mean.size() + prior.precision.size() > 0 || prior.shape || prior.rate;
  // In a long series, what a change pays for its other aspects decides nothing.
  if (!given.shared.empty() || has_prior || given.only_known || objective.rows() > kShortSeries)
    return;
  Settings settings = given;
  settings.shared = {"slope", "noise", "dynamics", "season", "regressors"};
  const TrialRunner runner =
      runner_for(*start.series, start.background, settings, objective.monitor);
  const auto offer = [&](Trial trial) {
    if (trial.partition.size() == 1 || !shortlist.admits(score_of(trial))) return;
    trial.rivals.clear();
    RegressionFit fit = start;
    fit.trial = std::move(trial);
    shortlist.offer(std::make_shared<LevelOnlyCandidate>(fit, given));
  };
  const Terms& own = start.trial.terms();
  offer(runner.refit(start.trial));
  // Lags or a line may stand in for steps that were too dear.
  const Terms plain{given.order.value_or(0), given.trend.value_or(false), own.student};
  if (!(plain == own)) offer(runner.search(plain, default_cell(objective.rows())));
}

}  // namespace vsbt
