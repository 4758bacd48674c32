// Searches for the terms of a regression whose regimes take turns. The candidates that it gives a
// `ChainSearch` are regressions, and so are those that it gets back.
#ifndef VSBT_SELECTION_SWITCHING_CHAIN_TERMS_H_
#define VSBT_SELECTION_SWITCHING_CHAIN_TERMS_H_

#include "selection/regression/backfit.h"
#include "selection/switching/chain_search.h"

namespace vsbt {

// The `ChainSearch::Hold` of regressions.
SharedCandidate held_regression(const Candidate& model, const Segments& path);

// The most lags that a chain may have. Two make a cycle, and a chain of those that was not asked
// for would only follow its shape.
int most_chain_lags(const Settings& settings);

// With at least `lags` of them.
Covariates covariates_of(const Design& design, int lags);

// From the background of `start`. If that `is_open` it may have missed any kind of switch, and
// otherwise only levels that its lags stand for.
void grow_chains(const RegressionFit& start, bool is_open, ChainSearch& search);

// Tries the best chain so far under other terms, and with all but its level shared.
void vary_chain_terms(ChainSearch& search);

// From the chain of a part of the rows of `start`.
void extend_chain(const RegressionFit& start, const ChainedModel& part, ChainSearch& search);

// Whether most rows are in regimes whose spells last long enough for the lag to bring the series to
// their level. If not, the regimes are the rises and falls of a cycle.
bool reaches_its_levels(const ChainedModel& chained);

}  // namespace vsbt

#endif  // VSBT_SELECTION_SWITCHING_CHAIN_TERMS_H_
