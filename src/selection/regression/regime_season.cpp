#include "selection/regression/regime_season.h"

#include "background/season/phases.h"
#include "background/season/season.h"
#include "selection/regression/term_search.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

// A cycle on each side of a change is the least that shows two seasons.
constexpr int kCyclesToDiffer = 2;
// The screen tries stretches whose ends lie on a grid of this many blocks.
constexpr int kBlocks = 64;

// The most log likelihood that another wave over one stretch would gain.
double gain_of_own_wave(const RegressionFit& fit, const Trial& trial, double period) {
  const Residuals residuals = regression_residuals(trial.partition);
  const Matrix wave = wave_columns({1 / period}, *fit.series);
  const int block = (fit.series->size() + kBlocks - 1) / kBlocks;
  // The running sums of the two scores, and of the information.
  Eigen::Array<double, 3, kBlocks + 1> sums = Eigen::Array<double, 3, kBlocks + 1>::Zero();
  for (int t = 0; t < fit.series->size(); ++t) {
    const double pull = residuals.precision[t] * residuals.value[t];
    sums.col(1 + t / block) +=
        Eigen::Array3d(pull * wave(t, 0), pull * wave(t, 1), residuals.precision[t]);
  }
  double best = 0;
  for (int end = 1; end <= kBlocks; ++end) sums.col(end) += sums.col(end - 1);
  const Eigen::Array3d all = sums.col(kBlocks);
  for (int end = 1; end <= kBlocks; ++end) {
    for (int begin = 0; begin < end; ++begin) {
      const Eigen::Array3d own = sums.col(end) - sums.col(begin);
      const double share = own[2] / all[2];
      if (!(share > 0 && share < 1 - 1e-9)) continue;
      best = std::max(best, (own - share * all).square().sum() / (own[2] * (1 - share)));
    }
  }
  return best;
}

// Lags can mimic a wave, so the order that was best without the waves may be too high.
Terms with_few_lags(Terms terms, const Settings& settings) {
  terms.order = settings.order.value_or(std::min(terms.order, 1));
  return terms;
}

bool may_differ(const RegressionFit& fit, double period, const Settings& settings,
                Monitor& monitor) {
  // The user's prior on the coefficients has no entries for more columns.
  const RegimePrior& prior = settings.regime_prior;
  if (prior.mean.size() > 0 || prior.precision.size() > 0 || !settings.varies("season"))
    return false;
  if (span_of(*fit.series) < kCyclesToDiffer * period) return false;
  // With a cut in most cycles, the segments may have taken up the difference.
  if (2 * (fit.trial.partition.size() - 2) * period > span_of(*fit.series)) return true;
  const Terms terms = with_few_lags(fit.trial.terms(), settings);
  const Trial trial =
      terms == fit.trial.terms()
          ? fit.trial
          : runner_for(*fit.series, fit.background, settings, monitor).carry_over(terms, fit.trial);
  // Two regimes pay about 2 ln(rows) for their waves. Lags or a larger variance may hide half of
  // the gain.
  return gain_of_own_wave(fit, trial, period) > std::log(fit.series->size());
}

}  // namespace

std::optional<RegressionFit> with_regime_season(const RegressionFit& from, const Series& series,
                                                double period, const Settings& settings,
                                                Monitor& monitor) {
  if (!may_differ(from, period, settings, monitor)) return {};
  RegressionFit fit = from;
  fit.regime_periods.push_back(period);
  std::vector<double> frequencies;
  for (const double each : fit.regime_periods) frequencies.push_back(1 / each);
  const auto wider = std::make_shared<Series>(series);
  wider->season_columns = 2 * count_of(frequencies);
  wider->regressors.conservativeResize(series.size(),
                                       series.regressors.cols() + wider->season_columns);
  wider->regressors.rightCols(wider->season_columns) = wave_columns(frequencies, series);
  fit.series = wider;
  const TrialRunner runner = runner_for(*wider, fit.background, settings, monitor);
  const Terms terms = with_few_lags(from.trial.terms(), settings);
  fit.trial = runner.search(terms, default_cell(series.size()));
  if (fit.trial.partition.size() == 1) return {};
  if (terms.order != from.trial.terms().order) {
    keep_better(fit.trial, runner.improve(runner.carry_over(from.trial.terms(), fit.trial)));
  }
  backfit(fit, settings, monitor);
  if (fit.trial.partition.size() == 1 || fit.score() < from.score() - Shortlist::kWidestGap)
    return {};
  if (fit.trial.is_thorough()) {
    keep_better(fit.trial, choose_terms(runner_for(*wider, fit.background, settings, monitor)));
  }
  if (fit.trial.partition.size() == 1) return {};
  return fit;
}

RegressionFit with_shared_season(RegressionFit from, const std::shared_ptr<const Series>& plain) {
  const Objective& objective = *from.trial.objective;
  const Settings& settings = objective.settings;
  // The regimes' own waves would be taken for regressors.
  if (from.series->season_columns > 0) from.series = plain;
  from.regime_periods.clear();
  // Lags may have imitated a season.
  if (from.background.find<Season>() == nullptr && !settings.periods.empty()) {
    from.background.parts.push_back(std::make_shared<Season>(
        *plain, settings.periods, settings.keep_periods, objective.monitor));
  }
  return from;
}

}  // namespace vsbt
