// Averages the uncertainty of the reported model with that of the others that are close.
#ifndef VSBT_POSTERIOR_AVERAGING_H_
#define VSBT_POSTERIOR_AVERAGING_H_

#include "posterior/uncertainty.h"

namespace vsbt {

// One model's cuts, and how sure it is of them.
struct Opinion {
  std::vector<int> cuts;
  Uncertainty uncertainty;
};

// Makes `own` the mixture in which `other` has this share. Its changes stay the same ones: each is
// as probable as the two models find it, and lies where they put it.
void blend(Opinion& own, const Opinion& other, double share);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_AVERAGING_H_
