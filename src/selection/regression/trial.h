// One choice of terms for a regression, with its best segmentation and its score.
#ifndef VSBT_SELECTION_REGRESSION_TRIAL_H_
#define VSBT_SELECTION_REGRESSION_TRIAL_H_

#include <utility>

#include "background/regression_view.h"

namespace vsbt {

struct Trial {
  Trial(const SharedObjective& objective, const Partition& partition);
  // For a first look, with `log_positions` from the same cuts under other terms.
  Trial(SharedObjective objective, Partition partition, double log_positions);

  const Design& design() const { return regression_of(*objective).design; }
  const Terms& terms() const { return design().terms(); }
  bool is_thorough() const { return partition.is_thorough(); }

  SharedObjective objective;
  Partition partition;
  double log_positions;  // What summing over the positions of the cuts adds to the score.
  // The log joint probability of the terms, the segments and every observed value, summed over the
  // position of each cut.
  double score;
  // The best with the fewest terms allowed, however far behind. It may be only a sketch.
  std::shared_ptr<const Trial> simplest;
  // The best under other terms, if they are close.
  std::vector<std::shared_ptr<const Trial>> rivals;
};

// The loser and its rivals become rivals of the winner.
void keep_better(Trial& best, Trial other);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_TRIAL_H_
