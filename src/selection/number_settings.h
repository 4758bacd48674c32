// Sees to it that a given number of changes is spent on what matters most.
#ifndef VSBT_SELECTION_NUMBER_SETTINGS_H_
#define VSBT_SELECTION_NUMBER_SETTINGS_H_

#include "selection/candidate.h"

namespace vsbt {

// The task's settings. If they have a number, they are narrowed by a first fit that has none.
Settings settings_for_number(const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_NUMBER_SETTINGS_H_
