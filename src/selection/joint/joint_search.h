// Fits the columns and the cuts of several series in turn, on one scale.
#ifndef VSBT_SELECTION_JOINT_JOINT_SEARCH_H_
#define VSBT_SELECTION_JOINT_JOINT_SEARCH_H_

#include "background/joint/channel.h"
#include "selection/shortlist.h"

namespace vsbt {

// `log_prior` is that of the scale of the channels.
void search_joint(std::shared_ptr<const Channels> channels, const Task& task, double log_prior,
                  Shortlist& shortlist);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_SEARCH_H_
