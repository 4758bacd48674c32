// Chooses, for one column and given the regimes, its lags, its trend and how fast it wanders.
#ifndef VSBT_BACKGROUND_JOINT_DYNAMICS_H_
#define VSBT_BACKGROUND_JOINT_DYNAMICS_H_

#include "background/joint/autoregression.h"
#include "search/partition.h"

namespace vsbt {

struct Dynamics {
  bool wanders() const { return smoothing > 0; }
  // Whether the column has any term of its own that could stand in for changes.
  bool has_memory() const { return wanders() || trend || lags.cost > 0; }
  // Whether later rows carry on more than half of an error.
  bool persists() const { return smoothing + lags.ar.sum() > 0.5; }
  // The share of a step that is still unlearnt one row later, leaving the lags aside.
  double kept() const { return wanders() ? 1 - smoothing : 0; }

  double smoothing = 0;  // See ColumnFilter.
  Autoregression lags;
  bool trend = false;
  Vector slopes;  // Of the regressors and of time.
  Column slope_variances;
  Column levels;        // Of each regime; 0 if the column wanders.
  Column loudness;      // The variance of each regime's moves, relative to that of all.
  double variance = 1;  // Of the errors, at loudness 1.
  double cost = 0;      // Of all but the regimes' own parameters, in log evidence.
  double score = -kInfinity;
  // The best scores without wandering, and without that or lags or a trend.
  double steady_score = -kInfinity;
  double plain_score = -kInfinity;
  Column residual;  // What the regimes, the slopes and the baseline leave for the lags.
};

struct ColumnData {
  const Column& value;
  const Column& weight;
  const Matrix& design;  // The regressors, and then time.
  double least_variance;
};

// The speed, which is 0 for a steady column, is chosen too unless it is given.
Dynamics choose_dynamics(const ColumnData& data, const Segments& segments, const Settings& settings,
                         std::optional<double> speed = {});

// A slower baseline would not move within the series, or hardly within a segment.
double slowest_speed(double rows, const Segments& segments);

// For each row, the entry of its regime.
Column by_row(const Column& entries, const Segments& segments);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_DYNAMICS_H_
