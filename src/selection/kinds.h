// Weighs the models of plan.h, and again without a season that proves to be steps.
#ifndef VSBT_SELECTION_KINDS_H_
#define VSBT_SELECTION_KINDS_H_

#include "selection/shortlist.h"

namespace vsbt {

// Never empty. All have the number of changes in the settings, unless none has room for it.
Shortlist weigh_models(const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_KINDS_H_
