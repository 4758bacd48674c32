// An autoregression by Burg's method, which is always stationary, with its order by evidence.
#ifndef VSBT_BACKGROUND_JOINT_AUTOREGRESSION_H_
#define VSBT_BACKGROUND_JOINT_AUTOREGRESSION_H_

#include "base/numerics.h"

namespace vsbt {

struct Autoregression {
  Vector ar;
  double variance_ratio = 1;  // Of the errors to the values.
  double cost = 0;
  double first_correlation = 0;  // Whatever the order.
};

// `values` are centred, at the price of `fitted` parameters, and 0 where `present` is.
Autoregression fit_autoregression(const Column& values, const Column& present, int fitted,
                                  int lowest_order, int highest_order);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_AUTOREGRESSION_H_
