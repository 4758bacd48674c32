// Estimates, one for each column, whose errors have common factors. The columns that did not move
// show what the factors were, and so sharpen the estimates of those that did.
#ifndef VSBT_BACKGROUND_JOINT_SHARED_ERRORS_H_
#define VSBT_BACKGROUND_JOINT_SHARED_ERRORS_H_

#include "base/numerics.h"

namespace vsbt {

struct SharedErrors {
  // Which columns moved, and what the rest say of each, settle together in so many turns.
  static constexpr int kSweeps = 8;

  // Takes from each shift, in units of its error, what the others say of that error, where the true
  // shifts have the variances `doubt`. Returns the variances that are left.
  Column explain(const Column& doubt, Column& shift) const;

  Matrix loadings;
  Column uniqueness;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_SHARED_ERRORS_H_
