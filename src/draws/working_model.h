// A fitted model of any kind, reduced to one that is linear and Gaussian on the scale of its link:
// a line in each segment, or a drift. R/model-working.R makes it, in the engine's units.
#ifndef VSBT_DRAWS_WORKING_MODEL_H_
#define VSBT_DRAWS_WORKING_MODEL_H_

#include <optional>

#include "background/wander/drift.h"

namespace vsbt {

// From the link to a level or a rate in the user's units.
struct UserScale {
  enum class Of { kIdentity, kLog, kLogit };

  double to_user(double link) const {
    const double value = centre + unit * link;
    if (of == Of::kIdentity) return value;
    return of == Of::kLog ? std::exp(value) : 1 / (1 + std::exp(-value));
  }
  double to_link(double value) const {
    if (of != Of::kIdentity) {
      const double rest = of == Of::kLog ? 1 : std::max(1 - value, 1e-16);
      value = std::log(std::max(value, 1e-300) / rest);
    }
    return (value - centre) / unit;
  }

  Of of;
  double centre;
  double unit;
};

struct WorkingValue {
  double value;
  double weight;
};

// The segments that the model was fitted with.
struct FittedSegments {
  int begin(int i) const { return i > 0 ? end[i - 1] : 0; }

  std::vector<int> end;
  std::vector<int> regime;
  Column noise;         // The variance of what earlier rows do not predict.
  Matrix coefficients;  // A row for each: the level, and then one for each term.
  Column long_run;      // The variance of a mean of many rows, times their weight.
  Column long_run_df;
  Column memory;   // Lags make the mean of a few rows as precise as that of so many more.
  Column follows;  // 1 if the lags carry the baseline, which is then the `path`.
};

// What each change is like. One more entry, the last, is for a change that the fit lacks.
struct FittedChanges {
  Column jumps;  // 1 if a drift starts afresh.
  Column meet;   // The value of the trend's term at which the two lines meet, or NaN.
  Matrix tied;   // 1 for each term whose coefficient stays.
  // The log odds of a handover rise by its slope in each row, and are 0 so far after the cut.
  Column gate_slope;  // 0 if the change is sharp.
  Column gate_shift;
  Column gate_error;  // Of the slope's logarithm.
};

struct FittedDrift : Drift {
  Column step;  // The variance of the step into each row, for one unit of time.
  Column line;  // The trend beneath it.
  Column ar;    // The values have had these lags taken off, and the baseline gets them back.
  double first_lag = 0;           // What the first rows saw.
  double lag_gain = 1;            // The factor by which the lags raise the baseline's variance.
  bool is_path_reported = false;  // If not, the `path` is only a first guess.
};

// Regimes that follow a Markov chain. Their lines are a level and a trend for each in turn.
struct FittedChain {
  std::vector<int> sources;  // A segment of each.
  Column lines;
  Matrix design;
  // For each row and regime: the derivative of its log density in the prediction, and what it adds
  // to the squares of the errors.
  Matrix errors;
  Matrix squares;
  // What the lines gain from the score of each coefficient of each regime in turn, and from a
  // standard normal for each.
  Matrix gain;
  Matrix root;
};

struct WorkingModel {
  int rows() const { return count_of(value); }
  bool is_counted() const { return size.size() > 0; }

  // Near a guess of the link, less the offset, a count is like a Gaussian value with a weight.
  WorkingValue working(int t, double guess) const {
    if (weight[t] <= 0) return {0, 0};
    if (!is_counted()) return {value[t] - offset[t], weight[t]};
    const bool is_share = scale.of == UserScale::Of::kLogit;
    const double odds = std::exp(std::clamp(guess + offset[t], -200.0, is_share ? 30.0 : 200.0));
    const double mean = size[t] * (is_share ? odds / (1 + odds) : odds);
    const double slope = is_share ? mean / (1 + odds) : mean;
    const double inflation = 1 + dispersion * (is_share ? size[t] - 1 : mean);
    return {guess + (value[t] - mean) / slope, weight[t] * slope / inflation};
  }

  UserScale scale;
  double dispersion;

  // Each has an entry for every row, or none.
  Column position;
  Column value;
  Column size;    // The exposure or the trials of a count.
  Column offset;  // All that is neither the baseline nor a term.
  Column weight;
  Column
      squares;   // Of the errors, whose mean in each regime is its noise. NaN where there is none.
  Matrix terms;  // The trend, if there is one, and the regressors.
  Column path;   // The reported baseline, if the lines do not give it.
  Column path_variance;

  bool trend;
  bool bends;          // Lines meet at their cut, wherever that is.
  bool shares_noise;   // Among all regimes.
  bool shares_levels;  // Among the segments of a regime.
  double noise_rows;   // What a row says of the noise, beside a Gaussian one.
  int parameters;      // Of a regime.
  double spread;       // The prior variance of a level, and of what a term may add to it.

  FittedSegments segments;
  FittedChanges changes;
  std::vector<int> labels;  // The number of each regime in the report, or 0 if it is not there.
  int reported_regimes;
  std::optional<FittedDrift> drift;
  std::optional<FittedChain> chain;
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_WORKING_MODEL_H_
