// The entry of a watch: it takes a saved state and new rows, and gives the next state.
#ifndef VSBT_WATCH_WATCH_H_
#define VSBT_WATCH_WATCH_H_

#include <vector>

#include "base/monitor.h"
#include "base/record.h"
#include "watch/plan.h"

namespace vsbt {

struct WatchedColumn {
  Column value;
  Column offset;
  Column size;
  Matrix terms;   // A row for each: those of `ColumnPlan::effects`.
  Matrix drives;  // What each regime of a chain predicts without its lags and the offset.
};

struct WatchedRows {
  std::vector<WatchedColumn> columns;
  Column elapsed;
  Column absent;
  int before = 0;  // The rows of the series that came before these.
  // Rows that were seen before raise no alarm. A change that is news waits for the first new row.
  bool is_replay = false;
  Column time{};  // The term of a chain's trend.
};

// Goes on from `state`, which is empty at the start. Reports the new `state`, the `centre`,
// `variance` and `df` of each row's prediction, the `alarms`, each column's `stance`, the
// `alert`, and whether the old state `was_sound`: see `Archive::is_sound()`. With a chain, also
// whether each row `is_in_chain`, and in `regimes` the `share` of each regime before it and for
// each column the regimes' own predictions.
Record watch_rows(const WatchPlan& plan, const Column& state, const WatchedRows& rows,
                  Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_WATCH_WATCH_H_
