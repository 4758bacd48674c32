// Which changes a person would mark. Every change of the search stays; this only grades them.
#ifndef VSBT_IMPORTANCE_MAIN_CHANGES_H_
#define VSBT_IMPORTANCE_MAIN_CHANGES_H_

#include "base/input.h"
#include "importance/outline.h"
#include "importance/rule.h"
#include "search/partition.h"

namespace vsbt {

// `has_outliers` says that the model needed heavy tails or modes. Imposed cuts are main. A refit
// that is given its outline keeps it.
Outline outline_of(const Partition& partition, const Input& input, bool has_outliers,
                   const MarkingRule& rule);

// The "role" of each segment and the "grade" of each cut, as words.
Record describe(const Outline& outline);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_MAIN_CHANGES_H_
