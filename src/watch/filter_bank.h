// Learns how fast the baseline of a column drifts, and how far its lags carry. A ladder of filters,
// each with its own smoothing, is weighed by likelihood. Filters commute with lags, so each finds
// its lags by regressing its errors on those before. Rows wait in a queue first, so that a change
// that has not yet been noticed is not learnt away as drift.
#ifndef VSBT_WATCH_FILTER_BANK_H_
#define VSBT_WATCH_FILTER_BANK_H_

#include <deque>
#include <vector>

#include "watch/archive.h"
#include "watch/plan.h"

namespace vsbt {

// A row as the filter of the normal track saw it.
struct Lesson {
  void keep(Archive& archive) {
    archive.unchecked(value);
    archive(variance, weight, elapsed, absent, jump, turn);
  }

  double value = kNotANumber;  // On the link, less the offset. NaN if it is missing or an outlier.
  double variance = 1;
  double weight = 1;  // Student's.
  double elapsed = 1;
  int absent = 0;
  // The variances of a change in the level and in the slope, if one was accepted here.
  double jump = 0;
  double turn = 0;
};

class FilterBank {
 public:
  explicit FilterBank(const ColumnPlan& plan);

  // `typical` is the variance of a usual row's prediction.
  void add(const Lesson& lesson, double typical);
  // Marks a change that began so many rows ago.
  void mark(int rows_ago, double jump, double turn);
  // Takes back so many of the last rows.
  void withdraw(int rows);
  void keep(Archive& archive);

  double smoothing() const { return smoothing_; }
  const Column& lags() const { return lags_; }
  // The share of its distance from the level that the series makes up in one row.
  double reversion() const { return reversion_; }
  // Given its lags, a row is an observation of a sloping line this many steps on.
  double lever() const { return lever_; }

 private:
  struct Filter {
    void keep(Archive& archive) { archive(state, errors, scatter, cost); }

    DriftState state;
    Column errors;   // The last, newest first.
    Matrix scatter;  // Of an error and those before it.
    double cost = 0;
  };
  // An accepted change may have been no more than this rung's drift, so it is tried both ways.
  struct Rung {
    void keep(Archive& archive) { archive(steady, changed); }

    double smoothing;
    double log_prior;
    Filter steady;
    Filter changed;
  };

  void learn(const Lesson& lesson, double typical);
  void see(Filter& filter, double smoothing, const Lesson& lesson, double typical) const;
  // Returns the log likelihood, at the best lags and size of noise.
  double solve(const Filter& filter, Column& lags) const;
  void branch(const Lesson& lesson);
  void weigh();
  void set_lags(const Column& lags);

  const ColumnPlan* plan_;
  std::deque<Lesson> queue_;
  std::vector<Rung> rungs_;
  double rows_ = 0;  // Those in the scatters, less what is forgotten.
  int unbroken_ = 0;
  int unweighed_ = 0;
  double smoothing_;
  Column lags_;
  double reversion_ = 1;
  double lever_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_FILTER_BANK_H_
