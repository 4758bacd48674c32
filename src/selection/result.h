// The one result, which every model of one column fills in, whether it won or came close. It is in
// the engine's units, and R/model-result.R says how R reads it.
#ifndef VSBT_SELECTION_RESULT_H_
#define VSBT_SELECTION_RESULT_H_

#include "background/part.h"
#include "regimes/regression/lines.h"

namespace vsbt {

// Where a forecast starts.
struct ForecastState {
  int row = 0;    // So many rows have been seen.
  Column lags{};  // What the next row sees of them, oldest first.
  // The regimes that the next row may have. Under a drift, each has one more coefficient, for what
  // moves the level: see `DriftState`.
  std::vector<Record> regimes{};
  std::vector<double> probability{};
};

struct Result {
  std::vector<Record> regimes;     // The posterior of each, as a regression.
  std::vector<SegmentLine> lines;  // Of each segment.
  ForecastState state;
  std::vector<int> jumps;  // The cuts after which the baseline starts afresh.
  std::vector<double> regime_periods;
  double df = kInfinity;
  Record drift;  // How the baseline moves, if it wanders.

  // For each cut, whether a handover blends the two regimes in each row. Empty if there is none.
  std::vector<bool> blends;

  // Each has an entry for every row, or none.
  Column fitted;   // The one-step predictions, in the user's units.
  Column weights;  // Under Student noise.
  Column path;     // The baseline, if it wanders.
  Column lean;     // A handover's share of the next segment, or less than 0, of the one before.
};

// With what the background adds. `series` has no part applied.
Record describe(Result result, const Series& series, const Background& background);

}  // namespace vsbt

#endif  // VSBT_SELECTION_RESULT_H_
