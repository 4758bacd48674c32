// Which changes matter most. The cuts are taken away in turn, each time the one that the data miss
// least, and the last to go has rank 1. So the best n are always among the best n + 1.
#ifndef VSBT_TREE_RANKING_H_
#define VSBT_TREE_RANKING_H_

#include "importance/outline.h"
#include "search/partition.h"

namespace vsbt {

struct Standing {
  int rank = 0;  // From 1.
  // The log evidence that is lost without the cut, once those below it are gone. It is raised to
  // that of any cut below it, so it never rises with the rank. An imposed cut has its `evidence`.
  double worth = kNotANumber;
  // The same, but a main cut is not raised to a minor one, such as the start of a tall burst.
  double own_worth = kNotANumber;
  // What is lost without this cut alone, so none of a neighbour's step counts for it. For a cut
  // that is not minor, the minor ones are gone.
  double evidence = kNotANumber;
};

// An entry for each cut. Known cuts rank first, and then the other main ones.
std::vector<Standing> rank_cuts(const Partition& partition, const Outline& outline);

}  // namespace vsbt

#endif  // VSBT_TREE_RANKING_H_
