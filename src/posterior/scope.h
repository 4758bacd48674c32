// What is asked of one model's posterior.
#ifndef VSBT_POSTERIOR_SCOPE_H_
#define VSBT_POSTERIOR_SCOPE_H_

#include "posterior/misfit.h"

namespace vsbt {

struct Scope {
  // The model's share of the probability. A small one can be summed roughly.
  double weight = 0;
  bool fixes_count = false;  // The number of changes is given.
  Misfit misfit{};
};

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_SCOPE_H_
