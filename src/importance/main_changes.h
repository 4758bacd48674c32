// Which changes a person would mark. Every change of the search stays; this only grades them.
#ifndef VSBT_IMPORTANCE_MAIN_CHANGES_H_
#define VSBT_IMPORTANCE_MAIN_CHANGES_H_

#include "base/input.h"
#include "importance/outline.h"
#include "importance/rule.h"
#include "search/partition.h"

namespace vsbt {

// `is_strained` says that the model needed heavy tails, modes or many lags. Changes of pattern may
// propose up to `new_cuts`. Imposed cuts are main. A refit that is given its outline keeps it.
Outline outline_of(const Partition& partition, const Input& input, bool is_strained, int new_cuts,
                   const MarkingRule& rule);

// The switches of a Markov chain are all of a kind. So they are main if a person could mark them
// all, or if most would be main anyway. Otherwise none is.
Outline outline_of_switches(const Partition& partition, const Input& input, bool is_strained,
                            const MarkingRule& rule);

// The outline of segments `from`, for others that have the same cuts and maybe more. A change of
// pattern that is at none of their cuts grades none.
Outline carried_over(const Outline& outline, const Segments& from, const Segments& to);

// The "role" of each segment and the "grade" of each cut, as words.
Record describe(const Outline& outline);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_MAIN_CHANGES_H_
