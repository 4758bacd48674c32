#include "selection/regression/season_search.h"

#include "background/season/period_guess.h"
#include "background/season/season.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// Two cycles on each side of a change are the least that show two seasons.
constexpr int kCyclesToDiffer = 4;

bool has_season(const RegressionFit& fit) { return !fit.background.find<Season>()->kept().empty(); }

RegressionFit with_shared_season(const std::shared_ptr<const Series>& series,
                                 const std::vector<double>& periods, const Settings& settings,
                                 Monitor& monitor) {
  const Background first{
      {std::make_shared<Season>(*series, periods, settings.keep_periods, monitor)}};
  RegressionFit fit{series, first, choose_terms(runner_for(*series, first, settings, monitor)), {}};
  backfit(fit, settings, monitor);
  if (series->size() <= kShortSeries && has_season(fit)) {
    keep_better(fit.trial, choose_terms(runner_for(*series, fit.background, settings, monitor)));
  }
  return fit;
}

// Lets each regime have its own fundamental wave of `period`, if the evidence favours that.
void try_regime_season(const Series& series, double period, const Settings& settings,
                       Monitor& monitor, RegressionFit& best) {
  RegressionFit rival = best;
  rival.regime_periods.push_back(period);
  std::vector<double> frequencies;
  for (const double each : rival.regime_periods) frequencies.push_back(1 / each);
  const auto wider = std::make_shared<Series>(series);
  wider->regressors.conservativeResize(Eigen::NoChange,
                                       series.regressors.cols() + 2 * count_of(frequencies));
  wider->regressors.rightCols(2 * count_of(frequencies)) = wave_columns(frequencies, series.size());
  wider->season_columns = 2 * count_of(frequencies);
  rival.series = wider;
  const TrialRunner runner = runner_for(*wider, best.background, settings, monitor);
  // Lags can mimic a wave, so the order that was best without the waves may be too high.
  Terms terms = best.trial.terms();
  terms.order = settings.order.value_or(std::min(terms.order, 1));
  rival.trial = runner.search(terms, default_cell(series.size()));
  if (rival.trial.partition.size() == 1) return;
  if (series.size() <= kShortSeries || terms.order != best.trial.terms().order) {
    keep_better(rival.trial, choose_terms(runner));
  }
  if (rival.trial.partition.size() > 1 && rival.score() > best.score()) best = std::move(rival);
}

}  // namespace

std::vector<RegressionFit> choose_season(const std::shared_ptr<const Series>& series,
                                         const Settings& settings, Monitor& monitor) {
  const auto plain = [&] {
    return RegressionFit{series, {}, choose_terms({series, settings, monitor}), {}};
  };
  const std::vector<double> periods =
      settings.guess_periods ? guess_periods(*series) : settings.periods;
  if (periods.empty()) return {plain()};

  RegressionFit best = with_shared_season(series, periods, settings, monitor);
  if (!has_season(best)) {
    best = plain();
  } else if (!settings.keep_periods && series->size() <= kShortSeries) {
    // Over a few cycles, a step can pass for part of a season.
    RegressionFit rival = plain();
    if (rival.score() > best.score()) best = std::move(rival);
  }
  // The user's prior on the coefficients has no entries for more columns.
  const RegimePrior& prior = settings.regime_prior;
  if (prior.mean.size() > 0 || prior.precision.size() > 0) return {best};
  for (const double period : periods) {
    if (series->size() >= kCyclesToDiffer * period)
      try_regime_season(*series, period, settings, monitor, best);
  }
  return {best};
}

}  // namespace vsbt
