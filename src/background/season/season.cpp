#include "background/season/season.h"

#include <array>

#include "background/season/period_guess.h"
#include "background/season/phases.h"
#include "background/season/wave_rows.h"

namespace vsbt {
namespace {

// In deviations: the first passes ignore only outliers, since a sharp season looks outlying too.
constexpr std::array<double, 4> kOutlierWidths{20, 20, 3, 3};

}  // namespace

Season::Season(const Series& series, const Periods& periods, bool keep_fundamentals,
               Monitor& monitor)
    : waves_(series, periods, keep_fundamentals) {
  const int rows = series.size();
  const Column weight = weights_of(series);
  Residuals residuals{
      {{0, rows, Vector()}},
      less_running_mean(series.value, weight, rows_in_cycle(series, periods.all().back())),
      {}};
  for (int pass = 0; pass < count_of(kOutlierWidths); ++pass) {
    const Column squares = weight * residuals.value.square();
    const double variance = pass == 0 ? squares.mean() : robust_variance(squares);
    if (!(variance > 0)) return;
    residuals.precision = weight / (variance + squares / square(kOutlierWidths[pass]));
    waves_.fit(series, residuals, monitor);
  }
}

SharedPart Season::refit(const Series& series, Residuals& residuals, Monitor& monitor) const {
  auto season = std::make_shared<Season>(*this);
  season->waves_.tune(series, residuals);
  if (!regressors_ && series.regressors.cols() > 0)
    season->regressors_ =
        std::make_shared<RegressorCycles>(series, season->waves_.tried(), monitor);
  if (!season->regressors_ || !season->regressors_->any()) {
    season->waves_.fit(series, residuals, monitor);
    return season;
  }
  // A regression's lags do not filter its regressors, but a wandering baseline does.
  const Residuals smoothing{{}, {}, {}, residuals.smoothing, residuals.slope_smoothing};
  const auto filter = [&](const Column& column) { return filtered(column, smoothing); };
  season->regressors_->fit(season->waves_, series, filter, residuals, monitor);
  return season;
}

void Season::describe(const Series& /*series*/, Record& report) const {
  Record waves = waves_.describe();
  for (const std::string& name : waves.texts()) report["season"][name] = waves[name];
}

Matrix wave_columns(const std::vector<double>& frequencies, const Series& series) {
  Eigen::ArrayXXd columns = Eigen::ArrayXXd::Zero(series.size(), 2 * count_of(frequencies));
  for (int j = 0; j < count_of(frequencies); ++j) {
    add_wave(frequencies[j], {1, 0}, series, columns.col(2 * j));
    add_wave(frequencies[j], {0, -1}, series, columns.col(2 * j + 1));
  }
  return columns.matrix();
}

}  // namespace vsbt
