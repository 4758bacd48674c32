#include "selection/regression/shared_forms.h"

#include <utility>

#include "base/priors.h"
#include "posterior/cut_location.h"
#include "search/alike_steps.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// The same rows, weights and segments under other settings.
Trial under(const Trial& trial, const Settings& settings) {
  const SharedObjective objective = reshared(trial.partition, settings);
  return {objective, Partition(*objective, trial.partition.segments()), trial.log_positions};
}

RegressionFit unshared(RegressionFit fit, const Settings& settings) {
  fit.trial = under(fit.trial, settings);
  return fit;
}

// What levels that never come back gain if their steps may be alike, as a drift's jumps may.
// Without it a staircase would take a drift just for that.
double gain_of_alike_steps(const Trial& trial) {
  const Partition& partition = trial.partition;
  const int steps = partition.size() - 1;
  if (!trial.terms().is_level() || partition.counts().regimes <= steps ||
      trial.objective->settings.varies("noise"))
    return 0;
  const DataScale& scale = regression_of(*trial.objective).regime.scale();
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  Column levels(steps + 1);
  Column variances(steps + 1);
  for (int i = 0; i <= steps; ++i) {
    const GaussGamma& regime = regimes[partition[i].regime];
    levels[i] = regime.mean[0];
    variances[i] = 1 / (regime.precision(0, 0) * regime.noise_precision());
  }
  const Column alone = (std::sqrt(scale.spread) / kPi /
                        (scale.spread + (levels.tail(steps) - scale.centre).square()))
                           .log();
  return log_prior_of_steps(levels.tail(steps) - levels.head(steps),
                            variances.tail(steps) + variances.head(steps), alone) -
         alone.sum();
}

double score_of(const Trial& shared) {
  return shared.score + gain_of_alike_steps(shared) - kTermCost;
}

class SharedFormCandidate final : public RegressionCandidate {
 public:
  SharedFormCandidate(const RegressionFit& shared, const Settings& settings)
      : RegressionCandidate(unshared(shared, settings)),
        shared_(shared),
        score_(score_of(shared.trial)) {}

  double score() const override { return score_; }
  Record terms() const override {
    Record terms = RegressionCandidate::terms();
    const Settings& form = shared_.partition().objective().settings;
    terms["shared"] = form.shared;
    terms["unit_root"] = form.unit_root;
    return terms;
  }
  void finish() override {
    shared_.finish();
    fit_ = unshared(shared_.fit(), fit_.trial.objective->settings);
  }
  Chains posterior(const Scope& scope) const override { return shared_.posterior(scope); }

 private:
  RegressionCandidate shared_;
  double score_;
};

// About what the segments gain, each, by being fitted again to another form.
constexpr double kGainOfCut = 1;

// A form starts from segments that have been found, and so costs about a quarter of a search that
// finds none.
constexpr int kFormsInSearch = 4;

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

bool may_share_forms(const RegressionFit& start) {
  const Settings& given = start.trial.objective->settings;
  return given.shared.empty() && !given.regime_prior.is_given() && !given.only_known &&
         affords_thorough(start.series->size() / kFormsInSearch, 1);
}

void offer_shared_forms(const RegressionFit& start, Shortlist& shortlist) {
  const Objective& objective = *start.trial.objective;
  const Settings& given = objective.settings;
  Settings settings = given;
  const TrialRunner runner =
      runner_for(*start.series, start.background, settings, objective.monitor);
  const auto offer_from = [&](const Trial& from) {
    const Trial carried = under(from, settings);
    const double hope =
        score_of(carried) + kGainOfCut * from.partition.size() + std::log(objective.rows());
    if (!shortlist.admits(hope)) return;
    RegressionFit fit = start;
    fit.trial = runner.improve(carried);
    fit.trial.rivals.clear();
    if (!shortlist.admits(score_of(fit.trial)) ||
        (fit.trial.partition.size() == 1 && !settings.unit_root))
      return;
    shortlist.offer(std::make_shared<SharedFormCandidate>(fit, given));
  };
  const Terms& own = start.trial.terms();
  settings.shared = {"slope", "noise", "dynamics", "season", "regressors"};
  offer_from(start.trial);
  // Lags or a line may stand in for steps that were too dear.
  const auto& simplest = start.trial.simplest;
  if (simplest && !(simplest->terms() == own) &&
      simplest->design().shared_series() == start.trial.design().shared_series())
    offer_from(*simplest);

  if (given.order.value_or(1) != 1 || given.trend == true ||
      persistence_of(start.trial) < kNearUnitRoot)
    return;
  const Terms terms{1, false, own.student};
  const Trial walk = terms == own
                         ? start.trial
                         : runner_for(*start.series, start.background, given, objective.monitor)
                               .carry_over(terms, start.trial);
  settings.unit_root = true;
  // A walk whose drift changes, one whose drift and steps do, and one without drift.
  offer_from(walk);
  settings.shared = {"dynamics"};
  offer_from(walk);
  settings.shared = {"level", "dynamics"};
  settings.zero_level = true;
  offer_from(walk);
}

}  // namespace vsbt
