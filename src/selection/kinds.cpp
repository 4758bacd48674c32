#include "selection/kinds.h"

#include "selection/count/count_kind.h"
#include "selection/joint/joint_kind.h"
#include "selection/regression/regression_kind.h"

namespace vsbt {
namespace {

// Each offers its candidates if the settings and the data allow it, and may look at those before.
using Kind = void (*)(const Task&, Shortlist&);

// clang-format off
constexpr Kind kKinds[] = {
    offer_regressions,
    offer_counts,
    offer_joint,
};
// clang-format on

}  // namespace

Shortlist weigh_models(const Task& task) {
  Shortlist shortlist(task.settings.keeps_values);
  for (const Kind offer : kKinds) offer(task, shortlist);
  return shortlist;
}

}  // namespace vsbt
