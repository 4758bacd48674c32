// The series as the engine sees it. Rows count from 0, ranges are [begin, end), and a cut at c
// lies between rows c - 1 and c, so it equals the change's index in R.
#ifndef VSBT_BASE_SERIES_H_
#define VSBT_BASE_SERIES_H_

#include <memory>
#include <vector>

#include "base/ties.h"

namespace vsbt {

// The user's value is the engine's times `unit`, plus `centre`.
struct Scale {
  double to_user(double value) const {
    const double linear = value * unit + centre;
    return log ? std::exp(linear) : linear;
  }

  double centre = 0;
  double unit = 1;
  bool log = false;  // That is then the logarithm of the user's value.
};

// The variance of the noise as a power of the recent level: see level_noise.h.
struct NoiseLaw {
  // The recent level gives the last row this share: enough to follow a rise, and to average noise.
  static constexpr double kLatestShare = 0.5;

  static double follow(double level, double value) {
    return level + kLatestShare * (value - level);
  }
  double size_at(double level) const {
    const double relative = (std::max(level - zero, 0.0) + shift) / typical;
    return power == 1 ? relative : square(relative);
  }

  int power = 0;    // 1 or 2; 0 if the noise does not follow the level.
  double zero = 0;  // The user's 0, in the engine's units.
  double shift = 0;
  double typical = 1;
};

// A row before which a segmentation had better cut, such as one where a segment starts afresh.
struct CutPrior {
  int row;
  double amount;  // What a segmentation loses if it has no cut here.
};

// The law of rows that are not Gaussian, such as counts. A series then holds their working values,
// and its Gaussian likelihood is a quadratic approximation: see link.h.
class Observation {
 public:
  virtual ~Observation() = default;
  // The true log likelihood of a fit that leaves these residuals, less the Gaussian one in which
  // the noise has this variance.
  virtual double excess(const Column& residual, double noise) const = 0;
  // The variance of working values that have no dispersion.
  virtual double least_noise() const = 0;
};

struct Series {
  // `values` and `covariates` mark what is missing with NaN.
  Series(Column values, Column positions, Matrix covariates);

  int size() const { return count_of(value); }
  bool complete() const { return usable.size() == 0; }
  bool is_usable(int t) const { return complete() || usable[t] > 0; }
  int usable_rows() const { return complete() ? size() : static_cast<int>(usable.sum()); }

  double position_at(int t) const { return position.size() > 0 ? position[t] : t; }
  double clock_at(int t) const { return clock.size() > 0 ? clock[t] : position_at(t); }
  double precision_at(int t) const { return precision.size() > 0 ? precision[t] : 1; }
  // The squared move from the row before, as if both rows had precision 1.
  double squared_step(int t) const {
    const double squared = square(value[t] - value[t - 1]);
    return precision.size() > 0 ? 2 * squared / (1 / precision[t] + 1 / precision[t - 1]) : squared;
  }
  // The precision of each usable row, and 0 for the others. Empty if all are 1.
  Column row_weights() const;

  // Half the sum of the logarithms of `weight` in the usable rows.
  double log_precision(const Column& weight) const;

  void standardise(const Scale& to);
  // Each takes an entry for every row, or none.
  void subtract(const Column& offset);
  void weigh(const Column& weight);

  // Makes a missing value of each row that lacks a regressor.
  void forget_unusable();

  Series slice(int begin, int end) const;
  // With the first `order` rows of each jump out of use.
  Series with_jumps(std::vector<CutPrior> starts, int order) const;

  Column value;     // A missing value repeats the last observed one.
  Column position;  // Real time in steps, from 0. Empty if it is the row.
  // The time that seasons follow, where that is a local clock and it changes. Otherwise empty.
  Column clock;
  Ties ties;
  Column time;       // The trend's column: the position, from -1/2 to 1/2.
  Column precision;  // The factor on each row's noise precision. Empty if all are 1.
  Matrix modes;      // Under mixture noise, the probability of each mode (column) in each row.
  Column mode_offset_variance;  // And the variance of the offset that was taken off for it.
  Scale scale;
  NoiseLaw noise_law;  // Already a factor of `precision`.
  // What turns a log density of `value` into one of the user's data: Jacobians, and the costs of
  // whatever was taken off.
  double log_constant = 0;
  std::shared_ptr<const Observation> observation;  // Null for measurements.
  double known_noise = 0;                          // Its variance, or 0 if that is to be learnt.

  Matrix regressors;            // 0 where missing.
  std::vector<bool> observed;   // Whether the row has a value.
  Column usable;                // 1 where it has its regressors too, else 0. Empty if all do.
  int season_columns = 0;       // How many of the last regressors are waves of a season.
  int first = 0;                // The first observed row.
  double hidden_spread = 0;     // The variance of a part of the baseline that was taken off.
  double variance_floor = 0;    // See variance_floor.h.
  bool has_gaps = false;        // Whether a row after the first observed one has no value.
  std::vector<CutPrior> jumps;  // In order.

 private:
  Series() = default;
  void fill_gaps();
};

}  // namespace vsbt

#endif  // VSBT_BASE_SERIES_H_
