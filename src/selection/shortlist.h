// The one list of scored candidates: the best, and those close enough to it to count.
#ifndef VSBT_SELECTION_SHORTLIST_H_
#define VSBT_SELECTION_SHORTLIST_H_

#include "selection/candidate.h"

namespace vsbt {

class Shortlist {
 public:
  // A model further behind has less than a thousandth of the probability.
  static constexpr double kWidestGap = 7;

  // If `keeps_values`, a candidate of any family but "continuous" can only become a hint.
  explicit Shortlist(bool keeps_values = false) : keeps_values_(keeps_values) {}

  // Keeps it if it is close, and the best with its terms.
  void offer(SharedCandidate candidate);
  // Whether a candidate with this score would be kept.
  bool admits(double score) const { return entries_.empty() || score > best_score() - kWidestGap; }
  bool empty() const { return entries_.empty(); }
  double best_score() const { return empty() ? -kInfinity : entries_.front()->score(); }
  // Whether a close model has this term.
  bool has_term(const char* name) const {
    return std::any_of(entries_.begin(), entries_.end(), [name](const SharedCandidate& entry) {
      const Record term = entry->terms()[name];
      return !(term == Record() || term == Record(false));
    });
  }
  // The best first.
  const std::vector<SharedCandidate>& entries() const { return entries_; }

  // The family that was barred and would have won by a wide gap, if any.
  Record hint() const {
    return barred_score_ > best_score() + kWidestGap ? barred_family_ : Record();
  }

 private:
  bool keeps_values_;
  std::vector<SharedCandidate> entries_;
  Record barred_family_;
  double barred_score_ = -kInfinity;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_SHORTLIST_H_
