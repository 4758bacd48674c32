// The watch over one column: its normal track, what that learns, and the changes it may have had.
#ifndef VSBT_WATCH_COLUMN_WATCH_H_
#define VSBT_WATCH_COLUMN_WATCH_H_

#include "watch/effects.h"
#include "watch/excursion.h"
#include "watch/rivals.h"
#include "watch/suspects.h"

namespace vsbt {

// A bearing in the user's units.
struct Stance {
  double level;
  double error;   // The standard error of that.
  double slope;   // For one step; 0 if it is within two errors of that.
  double spread;  // The deviation of a usual row about its prediction.
  double rows;    // That this rests on.
};

class ColumnWatch {
 public:
  explicit ColumnWatch(const ColumnPlan& plan);

  // Goes on to a row, and says what it expects of it.
  Prediction advance(const WatchedRow& row, const Column& terms);
  void open_span(int after) { suspects_.open(scene(), normal_, after); }
  bool has_value() const { return !std::isnan(row_.value); }
  // With the outliers that the row may be one of.
  Scene scene_of_row() const;
  // `explained` is the row's density under the regimes of a chain, if those are the normal. Returns
  // that under its own tracks.
  double see(const Column& terms, std::optional<double> explained);
  const Bearing& bearing() const { return normal_.bearing; }
  // Takes a regime of a chain as the normal.
  void follow(const Bearing& regime) { normal_.bearing = regime; }
  Stance stance(const Bearing& bearing, const Bearing& at) const;

  // Takes this change as the new normal if `is_changed`. `rows` have been seen.
  void accept(const Suspect& best, bool is_changed, int rows);
  // Keeps the state from before it, to measure from.
  void hold_reference(const Suspect& best);
  // Goes back to that state, and forgets so many rows.
  void restore_reference(int rows);
  // Keeps that state in mind as the home of a burst.
  void leave_home() { excursion_ = {reference_, reference_}; }
  void follow_burst(bool is_told) {
    if (excursion_) excursion_->follow(*plan_, normal_.bearing, is_told);
  }
  void forget_home() { excursion_.reset(); }
  // The log likelihood ratio of the last row, at home against away.
  double home_support() const { return home_support_; }
  // Takes the home as the normal, and forgets so many rows.
  Excursion go_home(int rows);
  void pause_learning(bool is_paused) { is_paused_ = is_paused; }

  // The log likelihood ratio that the rows since the last change give it, until its trial ends.
  double support() const { return is_on_trial_ ? support_ : 0; }
  void end_trial() { is_on_trial_ = false; }
  void drop_rivals() { rivals_.clear(); }
  // Nothing more is asked about the last change.
  void close_case() {
    end_trial();
    rivals_.clear();
  }

  // Whether it took part in the last change.
  bool has_changed() const { return has_changed_; }

  Suspects& suspects() { return suspects_; }
  const Suspects& suspects() const { return suspects_; }
  Stance now() const { return stance(normal_.bearing, normal_.bearing); }
  Stance reference() const { return stance(reference_, reference_); }
  // The change in the spread, at the present level.
  double spread_change() const;
  void keep(Archive& archive);
  void keep_home(Archive& archive) { archive(excursion_ ? *excursion_ : excursion_.emplace()); }

 private:
  Scene scene() const;
  // `jump` is the square of the change, and `elapsed` the time that it has lasted.
  void add_looser_rivals(double jump, double elapsed);
  void learn(const Prediction& said, const Track::Sight& sight, const Column& terms);
  double density_from(const Bearing& bearing, const Scene& scene) const;
  void recover();
  void learn_tail(double tail, const Track::Sight& sight);

  const ColumnPlan* plan_;
  FilterBank filters_;
  OutsideEffects effects_;
  Track normal_;
  Track former_;  // The normal track before the last change, while that is on trial.
  Suspects suspects_;
  Rivals rivals_;
  Bearing reference_;
  std::optional<Excursion> excursion_;
  double home_support_ = 0;
  WatchedRow row_;
  double offset_variance_ = 0;
  double recent_level_;
  double typical_ = 1;
  double seen_ = 0;
  double outlier_rate_;
  double last_outlier_ = 0;
  double tail_;
  double tail_rows_;
  double support_ = 0;
  int change_rows_ = kHorizon;  // Since the last change began.
  bool has_changed_ = false;
  bool is_on_trial_ = false;
  bool is_paused_ = false;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_COLUMN_WATCH_H_
