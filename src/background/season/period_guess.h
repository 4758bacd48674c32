// A vector taken from a table has lost its calendar, but not its season.
#ifndef VSBT_BACKGROUND_SEASON_PERIOD_GUESS_H_
#define VSBT_BACKGROUND_SEASON_PERIOD_GUESS_H_

#include "base/series.h"

namespace vsbt {

// The period of the usual calendars that the values follow best, or none.
std::vector<double> guess_periods(const Series& series, double least_evidence);

// The values less their mean over `width` rows around. A row with no `weight` does not count.
Column less_running_mean(const Column& value, const Column& weight, int width);

// 1 for each usable row, else 0.
inline Column present_rows(const Series& series) {
  return series.complete() ? Column::Ones(series.size()) : series.usable;
}

// The precision of each of those rows, and 0 for the others.
inline Column weights_of(const Series& series) {
  return series.precision.size() > 0 ? series.row_weights() : present_rows(series);
}

// The variance behind squared residuals of which a few may be outlying. Exact zeros are left out.
double robust_variance(const Column& squares);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_PERIOD_GUESS_H_
