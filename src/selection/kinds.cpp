#include "selection/kinds.h"

#include "selection/count/count_kind.h"
#include "selection/joint/joint_kind.h"
#include "selection/regression/regression_kind.h"

namespace vsbt {

Shortlist weigh_models(const Task& task) {
  Shortlist shortlist(task.settings.keeps_values);
  if (task.input.columns() > 1) {
    offer_joint(task, shortlist);
  } else {
    offer_regressions(task, shortlist);
    offer_counts(task, shortlist);
  }
  return shortlist;
}

}  // namespace vsbt
