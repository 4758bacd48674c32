// A scan, in linear time, for the stretch of a segment that is least like its regime.
#ifndef VSBT_SEARCH_ODD_STRETCH_H_
#define VSBT_SEARCH_ODD_STRETCH_H_

#include "search/partition.h"

namespace vsbt {

struct Stretch {
  int begin = 0;
  int end = 0;           // 0 if there is none.
  double log_ratio = 0;  // Of the likelihood with a mean and a variance of its own.
};

// Tries lengths 3, 4, 6, 8, 12, ..., each in steps of at most a third of itself.
Stretch oddest_stretch(const Partition& partition, const Segment& segment);

}  // namespace vsbt

#endif  // VSBT_SEARCH_ODD_STRETCH_H_
