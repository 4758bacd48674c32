// Single trials with a first lag, as an entry of the shortlist.
#ifndef VSBT_SELECTION_COUNT_OUTCOME_CANDIDATE_H_
#define VSBT_SELECTION_COUNT_OUTCOME_CANDIDATE_H_

#include "selection/shortlist.h"

namespace vsbt {

// Whether the values are single trials in a row, and the settings leave room for a first lag.
bool outcomes_may_depend(const Task& task);

// Offers that model if it was asked for, or if some regime shows a dependence.
void offer_dependent_outcomes(const Task& task, Shortlist& shortlist);

// Whether that model leads and leaves only noise. Hidden regimes would then just restate it, with
// rates near 0 and 1 and a change at each run.
bool lag_explains_outcomes(const Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_OUTCOME_CANDIDATE_H_
