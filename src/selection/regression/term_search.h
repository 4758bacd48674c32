// Chooses the order, the trend and the kind of noise by evidence.
#ifndef VSBT_SELECTION_REGRESSION_TERM_SEARCH_H_
#define VSBT_SELECTION_REGRESSION_TERM_SEARCH_H_

#include "selection/regression/trial_runner.h"

namespace vsbt {

// A stretch of this many rows shows what kind of series it is from.
constexpr int kLongestPilot = 1024;

// `segments` is how many an earlier fit found, which says how dear the search will be.
Trial choose_terms(const TrialRunner& runner, int segments = 1);

// The finest length that the first guess resolves. Shorter segments are found later, as pulses.
int default_cell(int rows);

// Constant pieces fit such a series exactly. Other models would only compete on their priors.
bool is_noiseless(const Trial& trial);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_TERM_SEARCH_H_
