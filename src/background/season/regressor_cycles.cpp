#include "background/season/regressor_cycles.h"

#include <Eigen/Cholesky>
#include <utility>

#include "background/season/period_guess.h"
#include "background/season/phases.h"

namespace vsbt {
namespace {

// Fitting in turn leaves this share of a slope's error each round, so less needs no help.
constexpr double kLeastSeasonalShare = 0.1;
// Of a regressor's variance. One that is all season leaves only rounding error.
constexpr double kLeastRemainder = 1e-12;
// In log evidence. A smaller lead is no reason to hand a cycle from the waves to the regressors.
constexpr double kLeastLead = 1;

// Empty if it is a small share of the column.
Column season_of(const Column& column, const Series& series, const std::vector<double>& periods,
                 Monitor& monitor) {
  const Column present = present_rows(series);
  Residuals rest{{{0, series.size(), Vector()}},
                 less_running_mean(column, present, rows_in_cycle(series, periods.back())),
                 {}};
  const auto variance = [&] { return (present * rest.value.square()).sum() / present.sum(); };
  const double whole = variance();
  if (!(whole > 0)) return {};
  Waves waves(series, {periods, {}}, false);
  // The second pass sees the waves that were faint beside the first ones.
  for (int pass = 0; pass < 2; ++pass) {
    rest.precision = present / std::max(variance(), kLeastRemainder * whole);
    waves.fit(series, rest, monitor);
    if (variance() > (1 - kLeastSeasonalShare) * whole) return {};
  }
  return waves.sum(series);
}

// Weighted least squares, with a prior of one row's information for regressors that are alike.
Vector slopes_on(const Matrix& columns, const Column& value, const Column& precision) {
  const Matrix weighted = precision.matrix().asDiagonal() * columns;
  Matrix scatter = weighted.transpose().lazyProduct(columns);
  scatter.diagonal().array() += precision.mean();
  return scatter.ldlt().solve(Vector(weighted.transpose().lazyProduct(value.matrix())));
}

}  // namespace

RegressorCycles::RegressorCycles(const Series& series, const std::vector<double>& periods,
                                 Monitor& monitor) {
  const int count = static_cast<int>(series.regressors.cols()) - series.season_columns;
  for (int j = 0; j < count && !periods.empty(); ++j) {
    const Column season = season_of(series.regressors.col(j), series, periods, monitor);
    if (season.size() == 0) continue;
    if (!any()) seasons_ = Matrix::Zero(series.size(), count);
    seasons_.col(j) = season;
  }
}

// A wave that the regressors make needless still gains much while their slopes are held. So they
// are also given the first claim on the cycles, and the evidence chooses.
Vector RegressorCycles::fit(Waves& waves, const Series& series, const Filter& filter,
                            Residuals& residuals, Monitor& monitor) const {
  const Column precision = residuals.precision;
  if (!(precision.sum() > 0)) return Vector::Zero(seasons_.cols());
  const auto seen = [&](Matrix columns) {
    for (int j = 0; j < columns.cols(); ++j) {
      const Column column = filter(columns.col(j));
      columns.col(j) = column - (precision * column).sum() / precision.sum();
    }
    return columns;
  };
  const Matrix whole = seen(series.regressors.leftCols(seasons_.cols()));
  monitor.tick(2 * whole.size() * whole.cols());
  const auto score_after = [&](const Vector& move, Waves& own, Residuals& left) {
    left.value -= whole.lazyProduct(move).array();
    own.fit(series, left, monitor);
    return -(precision * left.value.square()).sum() / 2 - own.cost();
  };
  Vector apart = slopes_on(whole - seen(seasons_), residuals.value, precision);
  Vector first =
      slopes_on(whole, residuals.value + filtered(waves.sum(series), residuals), precision);
  Waves fewer = waves;
  Residuals left = residuals;
  if (score_after(first, fewer, left) < score_after(apart, waves, residuals) + kLeastLead)
    return apart;
  waves = std::move(fewer);
  residuals = std::move(left);
  return first;
}

}  // namespace vsbt
