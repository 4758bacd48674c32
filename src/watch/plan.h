// What a watch takes from its fit and its arguments. None of it changes as rows arrive.
#ifndef VSBT_WATCH_PLAN_H_
#define VSBT_WATCH_PLAN_H_

#include <optional>
#include <vector>

#include "background/wander/drift.h"
#include "base/series.h"
#include "watch/row_law.h"

namespace vsbt {

// The ways in which a column may change: its level, at once or as its lags draw it there, its
// slope, or its noise.
enum ChangeKind { kStep, kPull, kTurn, kStir, kChangeKinds };

// A change is looked for among so many of the last rows. That finds half a deviation.
constexpr int kHorizon = 500;
// What is learnt is forgotten over about this many rows: enough to know a deviation within 2%.
constexpr double kWatchMemory = 2000;

// Adds a value to the last few, which are kept newest first.
inline void push_newest(Column& last, double value) {
  for (int j = count_of(last) - 1; j >= 0; --j) last[j] = j > 0 ? last[j - 1] : value;
}

// Of the noise; none if it has just one.
struct NoiseModes {
  Column shares;
  Column offsets;
  Column variances;
};

struct ColumnPlan {
  // Takes a step in which the slope goes on, whatever it is that drifts.
  template <typename Belief>
  void move(Belief& belief, double elapsed, double shock) const {
    if (drift.motion == Motion::kWalk && (belief.slope != 0 || belief.slope_variance > 0))
      Drift{Motion::kCurve}.move(belief, elapsed, 0.0);
    drift.move(belief, elapsed, drift.has_ar_state() ? shock : shock * elapsed);
  }

  // The noise of a row, as a share of the variance of its prediction. Drift takes none from counts.
  double noise_share(double smoothing) const { return law.is_counted() ? 1 : 1 - smoothing; }
  // A level in the user's units; for counts, a rate.
  double to_user(double link) const {
    if (!law.is_counted()) return scale.to_user(link);
    return law.of == RowLaw::Of::kCounts ? std::exp(link) : chance_of(link);
  }

  Scale scale;
  RowLaw law;
  NoiseLaw noise_law;
  Drift drift;
  double df = kInfinity;
  double least_noise = 0;
  bool may_drift = true;
  bool has_noise = true;  // One trial has none beyond chance.
  double least_size = 0;  // Of an alarm, in the user's units.

  NoiseModes modes;  // Their offsets have mean 0.
  Column fading;     // The lags that carry on what the regressors did.

  // Where the learning starts, in the engine's units.
  double level = 0;
  double slope = 0;
  bool has_slope = false;
  double noise = 1;  // The variance of a prediction, over the row's `RowLaw::unit()`.
  double smoothing = 0;
  Column lags;
  Column effects;  // Of the regressors, and of corrections to the season.
  Column effect_variances;
};

// One column's part of a chain, with an entry or a row for each regime.
struct RegimesPlan {
  Matrix lags;
  Column noise;
  Column rows;        // That this rests on.
  Column level_rows;  // The precision of the intercept, times the noise.
  std::vector<NoiseModes> modes;
  // The baseline is the level, and the trend times its term. The slope is for one step.
  Column level;
  Column trend;
  Column slope;
  Column reversion;       // As in `FilterBank`, or 0 if the lags carry the baseline.
  double slope_variance;  // Over that of the intercept.
  bool is_afresh;         // The first row of a spell owes nothing to its one lag.
};

constexpr int kOutOfChain = -1;

// Regimes that take turns.
struct ChainPlan {
  Matrix chances;  // From the regime of each row to that of each column.
  double rate;     // Of switches, for each step.
  int present;     // The regime that the user knows the series to be in, when the watch starts.
  std::vector<RegimesPlan> columns;
};

struct WatchPlan {
  std::vector<ColumnPlan> columns;
  double arl = 1000;
  bool rebases = true;
  bool tells_level = true;
  bool tells_noise = true;
  // The largest eigenvalue of the correlation of the columns: how many of them may say the same.
  double redundancy = 1;
  int told = 0;  // A change is news if it has at least so many rows before it.
  int side = 0;  // 1 if only rises are told, and -1 if only falls.
  std::optional<ChainPlan> chain{};
};

}  // namespace vsbt

#endif  // VSBT_WATCH_PLAN_H_
