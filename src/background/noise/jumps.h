// Under autoregression a new regime draws the series to its level gradually. Real changes are often
// abrupt, so a segment may instead start afresh: its first `order` rows then serve only as lags, as
// those of the series do. Such a jump is allowed only at a cut.
#ifndef VSBT_BACKGROUND_NOISE_JUMPS_H_
#define VSBT_BACKGROUND_NOISE_JUMPS_H_

#include "background/regression_view.h"

namespace vsbt {

// Far more than any cut costs. A higher log prior would only blur the other terms.
constexpr double kHighestLogPrior = 1e3;

// The rows where the series moves unusually far, and stays.
std::vector<int> abrupt_moves(const Series& series, Monitor& monitor);

// Those of `rows` that fit better as jumps, and that have a cut nearby or could pay for one.
std::vector<CutPrior> propose_jumps(const Partition& partition, const std::vector<int>& rows);

// The segments, with a cut and a new regime at each jump.
Segments cut_at_jumps(const Segments& segments, const std::vector<CutPrior>& jumps, int min_length);

// The jumps of the partition's series that it cuts at.
std::vector<CutPrior> jumps_at_cuts(const Partition& partition);

// Neighbours must differ, so a jump within one regime, as in a random walk, may have been given a
// segment that has no other merit. Returns the indices of such segments.
std::vector<int> find_placeholders(const Partition& partition);

// Models must be compared on the same observations, so this scores the rows that serve only as
// lags. The first of a run is scored as a level is, or at even odds as a value of its regime if
// that has a level to return to. Each later one is a heavy-tailed step.
double lag_rows_score(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_JUMPS_H_
