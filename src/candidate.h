// A model with its best segmentation, and a score that can be compared between models.
#ifndef VSBT_CANDIDATE_H_
#define VSBT_CANDIDATE_H_

#include <utility>

#include "partition.h"

namespace vsbt {

struct Candidate {
  Candidate(const SharedModel& model, const Partition& partition);
  // For a first look, with `log_positions` from the same cuts under other terms.
  Candidate(SharedModel model, Partition partition, double log_positions);

  const Terms& terms() const { return model->design.terms(); }

  SharedModel model;
  Partition partition;
  double log_positions;  // What summing over the positions of the cuts adds to the score.
  // The log joint probability of the terms, the segments and every observed value, summed over the
  // position of each cut.
  double score;
  // The best model under other terms that disagrees on whether there is any change, if it is close.
  std::shared_ptr<const Candidate> dissenter;
};

void keep_better(Candidate& best, Candidate other);

}  // namespace vsbt

#endif  // VSBT_CANDIDATE_H_
