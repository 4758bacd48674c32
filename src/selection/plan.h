// The one table of the models that are weighed, and the schedule that walks it on each scale.
//
// Whether a model is tried, and how thoroughly, follows from the data, the settings and what the
// models before it found. The work that they took has no say, so making one of them faster changes
// no other.
#ifndef VSBT_SELECTION_PLAN_H_
#define VSBT_SELECTION_PLAN_H_

#include "selection/shortlist.h"

namespace vsbt {

// Never empty.
Shortlist follow_plan(const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_PLAN_H_
