// A regression together with the parts that its regimes share, and how to fit the two in turn.
#ifndef VSBT_SELECTION_REGRESSION_BACKFIT_H_
#define VSBT_SELECTION_REGRESSION_BACKFIT_H_

#include "background/part.h"
#include "selection/regression/trial_runner.h"

namespace vsbt {

struct RegressionFit {
  double score() const { return trial.score; }

  std::shared_ptr<const Series> series;  // With no part applied.
  Background background;
  Trial trial;  // Of the series with the parts applied.
  // The periods whose fundamental wave differs between regimes. Their cosines and sines follow the
  // user's regressors in the series.
  std::vector<double> regime_periods;
  Vector first_slopes{};  // If regressors have the cycles that were tried: see first_look.h.
};

TrialRunner runner_for(const Series& series, const Background& background, const Settings& settings,
                       Monitor& monitor);

// Fits the parts and the regimes in turn, until the score rests.
void backfit(RegressionFit& fit, const Settings& settings, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_BACKFIT_H_
