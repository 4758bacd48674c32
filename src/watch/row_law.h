// The family seam of a watch: how one value is spread about a prediction. Predictions, errors and
// variances are on the scale of the link, so all else is written once.
#ifndef VSBT_WATCH_ROW_LAW_H_
#define VSBT_WATCH_ROW_LAW_H_

#include "base/numerics.h"

namespace vsbt {

// No rate is taken to be further than this from 1 on the link, so that all products stay finite.
constexpr double kFarthestLink = 100;

struct WatchedRow {
  double value = 0;    // NaN if it is missing.
  double offset = 0;   // What the season and the regressors add to the link.
  double size = 1;     // The relative variance of a measurement, or the exposure or the trials.
  double elapsed = 1;  // The time since the row before, in steps.
  int absent = 0;      // The steps of a calendar in between that have no row.
};

// A value as a normal observation of the link.
struct LinkReading {
  double error;
  double variance;
};

struct RowLaw {
  enum class Of { kMeasurements, kCounts, kSuccesses };

  bool is_counted() const { return of != Of::kMeasurements; }
  double within_reach(double link) const {
    return is_counted() ? std::clamp(link, -kFarthestLink, kFarthestLink) : link;
  }
  // The variance of the row's error, if its noise is 1.
  double unit(const WatchedRow& row, double centre) const;
  // The error, for estimates of variance: its mean is 0, and its mean square that variance.
  double error(const WatchedRow& row, double centre) const;
  // The variance of a jump that would make the row plausible, beside noise of this variance.
  double jump_to(const WatchedRow& row, double centre, double variance) const;
  // A rate that is made vaguer than this can no longer be learnt from a few rows.
  double learnable(double variance) const {
    return is_counted() ? std::min(variance, 4.0) : variance;
  }
  // A Student law on this squared scale. For counts it is the negative binomial or the
  // beta-binomial law of this variance, or the narrowest that there is.
  double density(const WatchedRow& row, double centre, double variance, double df) const;
  // What moves a normal belief of variance `doubt` as the row moves its conjugate belief.
  LinkReading read(const WatchedRow& row, double centre, double uncertainty, double variance) const;

  Of of = Of::kMeasurements;
  double dispersion = 0;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_ROW_LAW_H_
