#include "selection/shortlist.h"

#include <utility>

namespace vsbt {

void Shortlist::offer(SharedCandidate candidate) {
  const double score = candidate->score();
  if (!admits(score)) return;
  Record terms = candidate->terms();
  if (keeps_values_ && !(terms["family"] == Record("continuous"))) {
    if (score > barred_score_) barred_family_ = terms["family"];
    barred_score_ = std::max(barred_score_, score);
    return;
  }
  const auto same = [&terms](const SharedCandidate& entry) { return entry->terms() == terms; };
  const auto twin = std::find_if(entries_.begin(), entries_.end(), same);
  if (twin != entries_.end()) {
    if ((*twin)->score() >= score) return;
    entries_.erase(twin);
  }
  const auto worse = [score](const SharedCandidate& entry) { return entry->score() < score; };
  entries_.insert(std::find_if(entries_.begin(), entries_.end(), worse), std::move(candidate));
  while (entries_.size() > 1 && !admits(entries_.back()->score())) entries_.pop_back();
}

}  // namespace vsbt
