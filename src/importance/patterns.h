// Where a series starts to go through its ups and downs in another way. Each of many short windows
// is linked to those that look most like it. In one steady state the links go anywhere; across a
// change of pattern they keep to their own side. The series is its own yardstick: that preference
// is measured against the preferences that the blocks within each side have for one another.
#ifndef VSBT_IMPORTANCE_PATTERNS_H_
#define VSBT_IMPORTANCE_PATTERNS_H_

#include <vector>

#include "base/monitor.h"
#include "base/numerics.h"

namespace vsbt {

struct PatternChange {
  int choice = -1;   // Among the cuts that were offered.
  double ratio = 0;  // Like an F ratio: near 1 at any one place where nothing changes.
};

// `cuts` are in order, and count from the first of `values`.
PatternChange clearest_pattern_change(const Column& values, const std::vector<int>& cuts,
                                      Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_PATTERNS_H_
