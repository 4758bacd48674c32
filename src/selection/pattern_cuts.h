// What changes of pattern do to a fit. No model sees a pattern, so it is the pattern's own evidence
// that says where such a change lies, and whether there is one where the search has no cut.
#ifndef VSBT_SELECTION_PATTERN_CUTS_H_
#define VSBT_SELECTION_PATTERN_CUTS_H_

#include "importance/outline.h"
#include "selection/candidate.h"

namespace vsbt {

// How many cuts the settings let patterns add to this partition.
int room_for_patterns(const Partition& partition, const Task& task);

// The patterns that were `found` among `their_cuts`, for a model with other `cuts`. Each goes to
// the nearest within its bounds. If there is none, only one that proposed its own cut does so
// again.
std::vector<PatternChange> patterns_among(const std::vector<int>& cuts,
                                          const std::vector<PatternChange>& found,
                                          const std::vector<int>& their_cuts);

// The same model with a cut at each pattern that has none. If it cannot take them, it stays as it
// is, and they are taken out of `patterns`.
SharedCandidate with_pattern_cuts(const SharedCandidate& candidate,
                                  std::vector<PatternChange>& patterns);

// Gives each pattern that is at one of the `searched` cuts its own bounds, if those are wider, and
// each of the others a chain.
void allow_for_patterns(Chains& chains, const std::vector<PatternChange>& patterns,
                        const std::vector<int>& searched, const Ties& ties);

}  // namespace vsbt

#endif  // VSBT_SELECTION_PATTERN_CUTS_H_
