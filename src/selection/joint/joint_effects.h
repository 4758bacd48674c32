// Which columns changed at each change, and by how much.
#ifndef VSBT_SELECTION_JOINT_JOINT_EFFECTS_H_
#define VSBT_SELECTION_JOINT_JOINT_EFFECTS_H_

#include "background/joint/channel.h"
#include "selection/joint/joint_objective.h"

namespace vsbt {

// The probability that each column moved, given their log odds, if at even odds none did.
Column probability_of_moving(const Column& log_odds);

// `columns` are in the order of the channels, and all have these segments. `mixed` is the view in
// which those were found, if it mixes the columns.
Effects joint_effects(const ColumnFits& columns, const JointView* mixed, const Channels& channels,
                      const Segments& segments, const Uncertainty& uncertainty, const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_EFFECTS_H_
