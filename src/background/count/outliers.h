// A lone count that no regime explains is set aside, and paid for, so that it is neither a pair of
// changes nor a reason to think that all rows are overdispersed.
#ifndef VSBT_BACKGROUND_COUNT_OUTLIERS_H_
#define VSBT_BACKGROUND_COUNT_OUTLIERS_H_

#include "regimes/count/counts.h"

namespace vsbt {

// The few rows that stand furthest from their neighbours on both sides, in order.
std::vector<int> suspect_rows(const Counts& counts, const Column& offset);

// Those of `suspects` that are likelier as outliers than under `link`.
std::vector<int> outliers_among(const std::vector<int>& suspects, const Counts& counts,
                                const Column& link, double dispersion);

// The log probability that just these rows are outliers, and of their values.
double log_outlier_mass(const std::vector<int>& outliers, const Counts& counts);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_OUTLIERS_H_
