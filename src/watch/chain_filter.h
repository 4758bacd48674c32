// The regimes of a fit that take turns as a Markov chain, and which of them the series is in
// (Hamilton, 1989). Whatever they explain is no new change.
#ifndef VSBT_WATCH_CHAIN_FILTER_H_
#define VSBT_WATCH_CHAIN_FILTER_H_

#include <vector>

#include "watch/effects.h"
#include "watch/track.h"

namespace vsbt {

// What the regimes expect of one column. Each goes on learning its line, its outside effects and
// its noise.
class ColumnRegimes {
 public:
  ColumnRegimes(const ColumnPlan& plan, const RegimesPlan& regimes);

  // Goes on to a row, of which `drives` are each regime's prediction without its lags. Returns the
  // density of the row in each. `chances` are those of the regimes before it, and `entering` the
  // share of each that begins a spell.
  Column weigh(const Scene& scene, const WatchedRow& given, const Column& terms,
               const Column& drives, const Column& chances, const Column& entering);
  // With the chances that the row has left.
  void see(const Column& chances, bool learns);

  const Prediction& said(int regime) const { return said_[regime]; }
  // A regime as the bearing of a track, at this value of the trend's term.
  Bearing bearing(int regime, double time, Bearing own) const;
  void keep(Archive& archive) { archive(shifts_, effects_, noise_, rows_, lags_, lag_variances_); }

 private:
  Prediction predict(int regime, double drive, double entering) const;
  // What the regimes together expect stands in for the value, but for the share of `trust`.
  void push_lag(const Column& chances, const Column& trust);

  const ColumnPlan* plan_;
  const RegimesPlan* regimes_;
  // What each regime's intercept has turned out to lack. Its variances are shares of the noise.
  std::vector<DriftState> shifts_;
  std::vector<OutsideEffects> effects_;  // Likewise.
  Column noise_;
  Column rows_;
  Column lags_;  // Newest first, less their offsets.
  Column lag_variances_;

  // Of the present row.
  WatchedRow row_;
  Column terms_;
  std::vector<Prediction> said_;
  Column trust_;   // That it is no outlier.
  Column errors_;  // From the likeliest mode of the noise.
};

class ChainFilter {
 public:
  explicit ChainFilter(const WatchPlan& plan);

  // Goes on to a row.
  void advance(const WatchedRow& row, double time);
  void weigh(int column, const Scene& scene, const WatchedRow& given, const Column& terms,
             const Column& drives);
  // The density of one column's value, given the others. A spell is not held against it, however
  // long it lasts.
  double density(int column) const;
  // Takes the row, which has `after` rows before it.
  void see(int after, bool learns);

  // The regime that the series has surely switched to, or `kOutOfChain`.
  int arrival() const;
  void enter(int regime);
  int present() const { return present_; }
  int likeliest() const;
  // The rows before the spell of a regime, if that is where the series is.
  int after(int regime) const { return static_cast<int>(after_[regime]); }
  const Column& chances() const { return chances_; }
  const ColumnRegimes& column(int c) const { return columns_[c]; }
  Bearing bearing(int c, int regime, const Bearing& own) const {
    return columns_[c].bearing(regime, time_, own);
  }
  void keep(Archive& archive);

 private:
  Column evidence_without(int column) const;

  const WatchPlan* plan_;
  std::vector<ColumnRegimes> columns_;
  Column chances_;
  Column after_;
  int present_ = kOutOfChain;  // As it was last told.
  // The probability of having stayed in that since it was last the likeliest.
  double stayed_ = 0;
  double time_ = 0;

  // Of the present row.
  Column ways_in_;    // The chances, if staying were free.
  Column entering_;   // The share of each chance that begins a spell.
  Matrix densities_;  // By regime and column.
};

}  // namespace vsbt

#endif  // VSBT_WATCH_CHAIN_FILTER_H_
