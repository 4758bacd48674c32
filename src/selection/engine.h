// The two ways through the engine, from the input to everything that a fit reports.
#ifndef VSBT_SELECTION_ENGINE_H_
#define VSBT_SELECTION_ENGINE_H_

#include "importance/rule.h"
#include "selection/candidate.h"

namespace vsbt {

// Searches for the model and the cuts, then runs the paper's updates from them. The first of
// `rules` grades the changes; any others are only tried, so that one fit serves to compare them.
Record fit_by_search(const Task& given, const std::vector<MarkingRule>& rules);

// The paper's start and updates alone. Without gates it is the paper's baseline.
Record fit_as_paper(const Task& task, bool gated);

}  // namespace vsbt

#endif  // VSBT_SELECTION_ENGINE_H_
