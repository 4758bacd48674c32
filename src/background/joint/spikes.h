// Finds the lone values of a column that its lags and its baseline should not follow.
#ifndef VSBT_BACKGROUND_JOINT_SPIKES_H_
#define VSBT_BACKGROUND_JOINT_SPIKES_H_

#include "base/numerics.h"

namespace vsbt {

// A value far from its neighbours. Later rows are predicted as if it had been like them.
struct Spike {
  int row;
  double excess;
  double weight;  // A first guess.
};

std::vector<Spike> find_spikes(const Column& value, const Column& weight);

Column without_spikes(Column values, const std::vector<Spike>& spikes);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_SPIKES_H_
