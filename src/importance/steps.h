// The changes between lasting states that stand out. Neighbouring states are joined, the most alike
// first, until each two that are left differ by a plain step or by much evidence.
#ifndef VSBT_IMPORTANCE_STEPS_H_
#define VSBT_IMPORTANCE_STEPS_H_

#include "importance/outline.h"
#include "importance/witnesses.h"

namespace vsbt {

// The numbers of those cuts, in order. `least_evidence` is what counts as much.
std::vector<int> main_steps(const Partition& partition, const std::vector<Role>& roles,
                            const RawSeries& raw, const Witnesses& witnesses, double least_step,
                            double least_evidence);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_STEPS_H_
