// Brings a partition to a number of cuts, at the least loss that greedy steps can find.
#ifndef VSBT_SEARCH_RESIZE_H_
#define VSBT_SEARCH_RESIZE_H_

#include "search/partition.h"

namespace vsbt {

// It stops short if only known cuts are left, or if there is no room for more.
void resize(Partition& partition, int number);

}  // namespace vsbt

#endif  // VSBT_SEARCH_RESIZE_H_
