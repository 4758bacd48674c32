// One account of a column, which predicts each row and then learns from it: the normal track, or
// what would be so if it had changed at some row.
#ifndef VSBT_WATCH_TRACK_H_
#define VSBT_WATCH_TRACK_H_

#include "watch/archive.h"
#include "watch/filter_bank.h"
#include "watch/plan.h"

namespace vsbt {

// A lag that is this much less sure than a row is as good as unknown.
constexpr double kUnknownLag = 1e4;
// Lags that die away at all have done so after this many absent rows.
constexpr int kMostAbsentRows = 200;

// What all the tracks of a column know of a row.
struct Scene {
  const ColumnPlan& plan;
  const FilterBank& filters;
  WatchedRow row;
  double typical = 1;  // The `RowLaw::unit()` of a usual row.
  double offset_variance = 0;
  double tail = 0;  // One over the degrees of freedom of the noise.
  // A row is an outlier at this rate, and then has this density, whatever the track.
  double outlier_rate = 0;
  double outlier_density = 0;
};

struct Prediction {
  double centre;
  double unit;
  // Each of these is a share of the track's noise.
  double uncertainty;  // From the level.
  double rest;         // From the row and its lags.
  double variance;     // Their sum in the engine's units; under heavy tails, the squared scale.
  double df;
};

// Returns the density of the row, and makes `said` that of its likeliest mode.
double weigh_modes(const RowLaw& law, const NoiseModes& modes, const WatchedRow& row,
                   Prediction& said);

// The variances of the state are shares of `noise`, and those of an intercept, which the lags
// carry on. So they stay right as the noise and the lags are learnt.
struct Bearing {
  void advance(const Scene& scene, double elapsed);
  double level(const ColumnPlan& plan) const {
    return state.mean - (plan.drift.has_ar_state() ? state.slope : 0);
  }
  double level_variance(const Scene& scene) const;
  // Starts the estimate of the noise afresh.
  void guess_noise(double value);
  // Adds a row of this `weight`, whose square was `ratio` times what was expected.
  void learn_noise(double ratio, double weight, double least);
  // Adds this variance to the slope, as if it had been acting for so long.
  void add_slope_variance(double variance, double elapsed);
  // Leaves the variance of the state as it is.
  void set_noise(double value);
  void keep(Archive& archive) { archive(state, noise, noise_rows, guess, guess_rows); }

  DriftState state;
  double noise = 1;
  double noise_rows = 0;  // How many rows that estimate rests on.
  // The part of it that is still a first guess, which may be wrong by orders of magnitude.
  double guess = 0;
  double guess_rows = 0;
};

class Track {
 public:
  struct Sight {
    double density;
    double outlier;  // The probability that the row is one.
    double weight;   // Student's.
    double error;    // From the likeliest mode of the noise.
    double squared;  // That, over its scale.
  };

  explicit Track(const ColumnPlan& plan);

  // Goes on to the time of the row.
  void advance(const Scene& scene);
  Prediction predict(const Scene& scene) const;
  // The next row that has a value is the first after a change.
  void expect(ChangeKind kind) { awaited_ = kind; }
  Sight see(const Scene& scene);
  void keep(Archive& archive) { archive(bearing, lags_, lag_variances_, awaited_); }

  Bearing bearing;

 private:
  double lagged_centre(const Scene& scene, int rows_early) const;
  void push_lag(double value, double uncertainty);
  void skip(const Scene& scene, int rows_early);
  // Returns the variance of the step that the lags are to share in, as a share of the noise.
  double open(const Scene& scene);

  Column lags_;           // Newest first, less their offsets.
  Column lag_variances_;  // Their variances, where they were not observed, as shares of the noise.
  int awaited_ = kChangeKinds;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_TRACK_H_
