// The paper's start: from the root down, cut each interval where two separate regimes have the
// highest marginal likelihood.
#ifndef VSBT_SEARCH_GREEDY_H_
#define VSBT_SEARCH_GREEDY_H_

#include <vector>

#include "search/objective.h"

namespace vsbt {

// The first best cut of rows [begin, end), or `end` if no cut leaves data on both sides.
int greedy_cut(const Objective& objective, int begin, int end);

// The sorted cuts of the greedy tree, to the user's depth or else the paper's.
std::vector<int> greedy_cuts(const Objective& objective);

// The same to `depth`, less the cuts of every subtree that does not raise the marginal likelihood.
std::vector<int> pruned_greedy_cuts(const Objective& objective, int depth);

}  // namespace vsbt

#endif  // VSBT_SEARCH_GREEDY_H_
