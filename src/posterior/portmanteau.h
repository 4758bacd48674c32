// A test of a fit: whether its residuals, or their squares, still depend on earlier ones (Box and
// Pierce, 1970; McLeod and Li, 1983). It tries each run of lags in turn, so that a cycle which the
// model lacks shows as well as a short memory does.
#ifndef VSBT_POSTERIOR_PORTMANTEAU_H_
#define VSBT_POSTERIOR_PORTMANTEAU_H_

#include "search/partition.h"

namespace vsbt {

struct Portmanteau {
  double chi_square = 0;  // The largest.
  int freedom = 0;        // Of each. 0 if the series is too short to test.
  int runs = 0;
};

Portmanteau test_fit(const Partition& partition);

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_PORTMANTEAU_H_
