// The columns of a series, standardised, in an order and with signs that follow from their values.
// So nothing that mixes them can depend on their units or on the order in which the user gave them.
#ifndef VSBT_BACKGROUND_JOINT_CHANNEL_H_
#define VSBT_BACKGROUND_JOINT_CHANNEL_H_

#include <vector>

#include "base/input.h"
#include "base/monitor.h"

namespace vsbt {

struct Channel {
  // Of one of the user's values.
  double standardised(double given) const {
    return ((scale.log ? std::log(given) : given) / 2 - scale.centre / 2) / scale.unit * 2;
  }

  int column = 0;  // Its place among the user's.
  Scale scale;     // The unit is about the noise, and may be negative.
  Column value;    // 0 where missing.
  Column present;  // 0 where the value or a regressor is missing, else 1.
  int twin = -1;   // The user's column that this one repeats, if any.
};

// The part of the values that `regressors` explain, by least squares on the moves between rows,
// which no drift and no change of level misleads. It is 0 where the value is missing.
Column regression_on_moves(const Channel& channel, const Matrix& regressors);

struct Channels {
  Channels(const Input& input, bool on_logs, Monitor& monitor);

  std::vector<Channel> all;
  // How many come first and count as evidence. The rest are constant, or follow from those.
  int informative = 0;
  double log_jacobian = 0;  // From the informative values to the user's.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_CHANNEL_H_
