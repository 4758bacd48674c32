// Weighs each row between the normal track of the columns and the changes that they may have had,
// and raises the alarms. If regimes take turns, the normal is their chain until a change that it
// does not explain, and again once it explains the rows better than that change does.
// Otherwise the normal before a change is kept in mind in the same way, for as long as a burst
// lasts.
#ifndef VSBT_WATCH_SHIRYAEV_ROBERTS_H_
#define VSBT_WATCH_SHIRYAEV_ROBERTS_H_

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "watch/bar.h"
#include "watch/chain_filter.h"
#include "watch/column_watch.h"

namespace vsbt {

struct Alarm {
  int row;  // Both count the rows up to then.
  int after;
  int column;  // The one that speaks for it most.
  std::string aspect;
  double size;
  std::vector<Stance> before;
  std::vector<Stance> now;
  int regime = kOutOfChain;  // Of a chain, if it is a switch to that.
  bool is_told = true;       // One that is too small, or on the other side, is not.
};

class ShiryaevRoberts {
 public:
  explicit ShiryaevRoberts(const WatchPlan& plan);

  ColumnWatch& column(int c) { return columns_[c]; }
  // Null unless regimes take turns.
  ChainFilter* chain() { return chain_ ? &*chain_ : nullptr; }
  bool is_in_chain() const { return chain_ && !is_away_; }
  // A change may follow so many rows.
  void open_span(int after);
  // Every column sees the row, which has `after` rows before it.
  void see(const std::vector<Column>& terms, int after);
  // Tells of a switch, or of a return to the chain. Only a row with a value can show one.
  void follow_chain(int rows, bool has_value, bool tells);
  // Draws the conclusions, once every column has seen so many rows.
  void settle(int rows, bool is_replay);
  void keep(Archive& archive);

  // The evidence of a change, as a share of what an alarm needs.
  double alert(int rows) const { return evidence(rows) / bar_.height(); }
  std::vector<Stance> stances(Stance (ColumnWatch::*of)() const) const;
  // In a chain, those of the regime that was last told.
  std::vector<Stance> stances_now() const;
  const std::vector<Alarm>& alarms() const { return alarms_; }

 private:
  // The last change that was accepted.
  struct Change {
    bool is_untold = false;
    bool is_held = false;  // Sizes are still measured from the state before it.
    int after = 0;
    int column = 0;
    int kind = kStep;
  };

  int span_end(int span, int rows) const {
    return span + 1 < count_of(spans_) ? spans_[span + 1] : rows;
  }
  void merge_spans(int rows);
  double evidence(int rows) const;
  int likeliest_span() const;
  void review();
  void judge(int rows, bool is_replay);
  std::optional<std::pair<const char*, double>> news_of(int c) const;
  void tell(int rows);
  // The alarm for a move between two states of each column that are both known.
  Alarm alarm_between(int rows, int after, const std::vector<Bearing>& from,
                      const std::vector<Bearing>& to) const;
  void tell_switch(int rows, int regime, int after);
  bool has_returned(int rows) const;
  void go_home(int rows, bool is_replay);
  bool is_on_side(double size) const { return plan_.side * size >= 0; }
  void forget(int rows);

  const WatchPlan& plan_;
  Bar bar_;
  std::vector<ColumnWatch> columns_;
  std::vector<int> spans_;  // The rows before each.
  Change last_;
  std::vector<Alarm> alarms_;
  std::optional<ChainFilter> chain_;
  bool is_away_ = false;  // From all the chain's regimes.
  bool has_home_ = false;
  int left_home_ = 0;       // The rows before that.
  double burst_score_ = 0;  // Its log evidence, beyond what its alarm needed.
  // The evidence of a return, as that of a change is summed, and the rows before it.
  double return_evidence_ = 0;
  int return_after_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_SHIRYAEV_ROBERTS_H_
