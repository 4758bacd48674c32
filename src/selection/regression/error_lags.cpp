#include "selection/regression/error_lags.h"

#include "background/shared_regressors.h"
#include "selection/regression/season_search.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// In standard errors. A weaker autocorrelation would not pay for its lag.
constexpr double kLeastCorrelation = 2;

int given_regressors(const Series& series) {
  return static_cast<int>(series.regressors.cols()) - series.season_columns;
}

// The regimes' slopes of the first `count` regressors, averaged over the rows.
Vector mean_slopes(const Trial& trial, int count) {
  const std::vector<GaussGamma> regimes = regressions_in(trial.partition);
  const int first = trial.terms().first_lag() + trial.terms().order;
  Vector sum = Vector::Zero(count);
  for (const Segment& segment : trial.partition.segments())
    sum += segment.length() * regimes[segment.regime].mean.segment(first, count);
  return sum / trial.objective->rows();
}

// Cuts may have taken up the runs that autocorrelation makes.
bool may_have_lags(const Trial& trial) {
  if (trial.terms().order > 0 || trial.partition.size() > 1) return true;
  const Residuals residuals = regression_residuals(trial.partition);
  const Column errors = residuals.value * residuals.precision.sqrt();
  const int pairs = count_of(errors) - 1;
  const Column products = errors.head(pairs) * errors.tail(pairs);
  return square(products.sum()) > square(kLeastCorrelation) * products.square().sum();
}

// A forecast starts from the last value, so its error must be known.
bool ends_with_regressors(const Series& series) {
  int last = series.size() - 1;
  while (last > 0 && !series.observed[last]) --last;
  return series.is_usable(last);
}

}  // namespace

bool may_have_error_lags(const RegressionFit& start) {
  const Settings& settings = start.trial.objective->settings;
  if (given_regressors(*start.series) == 0 || !ends_with_regressors(*start.series)) return false;
  // Whoever gives the order, or a prior, means the regression on the values before.
  return settings.error_lags.value_or(!settings.order && !settings.regime_prior.is_given() &&
                                      may_have_lags(start.trial));
}

std::optional<RegressionFit> with_error_lags(const RegressionFit& start,
                                             const std::shared_ptr<const Series>& plain,
                                             Monitor& monitor) {
  const Settings& settings = start.trial.objective->settings;
  const Series& series = *start.series;
  const int count = given_regressors(series);
  // Schwarz's penalty.
  const double cost = count * std::log(series.usable_rows()) / 2;
  // Beside the wrong lags, the regressors had the wrong share of a cycle, and the season the rest.
  if (start.first_slopes.size() > 0) {
    const Background shared{{std::make_shared<SharedRegressors>(start.first_slopes, cost)}};
    RegressionFit fit = choose_season(plain, settings, monitor, shared).front();
    if (fit.trial.terms().order == 0 && !settings.error_lags) return std::nullopt;
    return fit;
  }
  const auto with_slopes = [&](const Vector& slopes) {
    Background background = start.background;
    background.parts.insert(background.parts.begin(),
                            std::make_shared<SharedRegressors>(slopes, cost));
    return background;
  };
  // Cochrane and Orcutt's two steps: the first slopes were fitted beside the wrong lags.
  const Vector first = mean_slopes(start.trial, count);
  const Trial rough = choose_terms(runner_for(series, with_slopes(first), settings, monitor),
                                   start.trial.partition.size());
  if (rough.terms().order == 0 && !settings.error_lags) return std::nullopt;
  RegressionFit fit = start;
  fit.background = with_slopes(first + mean_slopes(rough, count));
  fit.trial = runner_for(series, fit.background, settings, monitor).refit(rough);
  if (!start.background.parts.empty()) backfit(fit, settings, monitor);
  return fit;
}

}  // namespace vsbt
