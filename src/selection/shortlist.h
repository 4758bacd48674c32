// The one list of scored candidates: the best, and those close enough to it to count.
#ifndef VSBT_SELECTION_SHORTLIST_H_
#define VSBT_SELECTION_SHORTLIST_H_

#include "selection/candidate.h"

namespace vsbt {

class Shortlist {
 public:
  // A model further behind has less than a thousandth of the probability.
  static constexpr double kWidestGap = 7;

  // Keeps it if it is close, and the best with its terms.
  void offer(SharedCandidate candidate);
  // Whether a candidate with this score would be kept.
  bool admits(double score) const { return entries_.empty() || score > best_score() - kWidestGap; }
  bool empty() const { return entries_.empty(); }
  double best_score() const { return empty() ? -kInfinity : entries_.front()->score(); }
  // The best first.
  const std::vector<SharedCandidate>& entries() const { return entries_; }

 private:
  std::vector<SharedCandidate> entries_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_SHORTLIST_H_
