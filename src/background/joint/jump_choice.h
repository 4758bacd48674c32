// Which columns jumped at a cut, and how far, given the noise that they share.
#ifndef VSBT_BACKGROUND_JOINT_JUMP_CHOICE_H_
#define VSBT_BACKGROUND_JOINT_JUMP_CHOICE_H_

#include "background/joint/column_filter.h"
#include "background/joint/whitener.h"

namespace vsbt {

// What one column says by itself.
struct JumpSign {
  int channel;
  Jump jump;
  double noise;  // The variance of its errors.
  Column transient;
};

struct JumpChoice {
  std::vector<Jump> jumps;  // Each given the columns that stayed.
  Eigen::Array<bool, Eigen::Dynamic, 1> taken;
  double cost = 0;  // Of naming those that are taken, and their sizes.
};

// The signs are of columns that the factors know. `inflation` is from factor_inflation().
JumpChoice choose_jumps(const std::vector<JumpSign>& signs, const Factors& factors,
                        double inflation);

// How many times more the estimate of a jump in the first factor varies from row to row than it
// would if the errors were independent. The columns' filters need not suit the factor, which may
// have a memory of its own. A transient keeps the share `kept` at each row.
double factor_inflation(const Cells& residual, const Whitener& whitener, double kept);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_JUMP_CHOICE_H_
