#include "selection/regression/backfit.h"

namespace vsbt {
namespace {

constexpr int kMostBackfits = 8;

}  // namespace

TrialRunner runner_for(const Series& series, const Background& background, const Settings& settings,
                       Monitor& monitor) {
  return {std::make_shared<const Series>(background.applied_to(series)), settings, monitor};
}

void backfit(RegressionFit& fit, const Settings& settings, Monitor& monitor) {
  const double least_rise = least_round_rise(fit.series->size());
  for (int round = 0; round < kMostBackfits; ++round) {
    const double before = fit.score();
    fit.background.refit(*fit.series, regression_residuals(fit.trial.partition), monitor);
    const TrialRunner runner = runner_for(*fit.series, fit.background, settings, monitor);
    // Parts that gain little move no cut.
    if (round > 0) {
      fit.trial = runner.hold(fit.trial);
      if (fit.score() < before + least_rise || Monitor::is_spent()) return;
    }
    fit.trial = round > 0 ? runner.improve(fit.trial) : runner.refit(fit.trial);
  }
}

}  // namespace vsbt
