// Looks for changes of pattern between the main steps, wherever a lot is going on, and then on both
// sides of each that it finds.
#ifndef VSBT_IMPORTANCE_PATTERN_SEARCH_H_
#define VSBT_IMPORTANCE_PATTERN_SEARCH_H_

#include "importance/outline.h"
#include "importance/raw_series.h"
#include "importance/rule.h"

namespace vsbt {

// What is known of a series before its patterns are looked at. Cuts are rows, in order.
struct PatternSetting {
  std::vector<int> steps;   // The main ones.
  std::vector<int> slopes;  // The cuts that follow a smooth course, along which all is changing.
  bool is_periodic = false;
  int new_cuts = 0;  // The most that may be proposed.
};

// In order.
std::vector<PatternChange> find_patterns(const Partition& partition, const RawSeries& raw,
                                         const MarkingRule& rule, const PatternSetting& setting);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_PATTERN_SEARCH_H_
