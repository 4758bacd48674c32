// The columns of a series, standardised, in an order and with signs that follow from their values.
// So nothing after this can depend on their units or on the order in which the user gave them.
#ifndef VSBT_BACKGROUND_JOINT_CHANNEL_H_
#define VSBT_BACKGROUND_JOINT_CHANNEL_H_

#include "background/part.h"
#include "base/input.h"
#include "base/settings.h"

namespace vsbt {

struct Channel {
  // With NaN where it is missing, for the parts that were made for one series.
  Series series(const Input& input) const;

  int column = 0;  // Its place among the user's.
  Scale scale;     // The unit is about the noise, and may be negative.
  Column value;    // 0 where missing.
  Column weight;   // The user's; 0 where the value or a regressor is missing.
  double least_variance = 0;
  int twin = -1;      // The user's column that this one repeats, if any.
  SharedPart season;  // A first estimate, or null.
};

struct Channels {
  Channels(const Input& input, const Settings& settings, bool on_logs, Monitor& monitor);

  int size() const { return count_of(all); }
  int rows() const { return count_of(observed); }
  // Of the informative ones.
  Column least_variances() const;

  const Input& input;
  std::vector<Channel> all;
  // How many come first and count as evidence. The rest are constant, or follow from those.
  int informative = 0;
  Matrix design;    // The regressors, 0 where missing, and then time.
  Column observed;  // 1 for a row with any value, else 0.
  bool on_logs;
  bool has_found_periods = false;  // Beyond those of the calendar.
  double log_jacobian = 0;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_CHANNEL_H_
