// The changes that a column may have had of late. The rows are grouped in spans that lengthen with
// their age, and each span keeps its likeliest change of each kind, with the evidence of all.
#ifndef VSBT_WATCH_SUSPECTS_H_
#define VSBT_WATCH_SUSPECTS_H_

#include <vector>

#include "watch/track.h"

namespace vsbt {

// So many reach the horizon if each is about twice the next.
constexpr int kSpans = 8;
// No law is known so far out that one row could give longer odds. So a change needs a few rows.
constexpr double kMostRowEvidence = 4;

struct Suspect {
  bool is_ruled_out() const { return !(score >= kNegligibleLog); }
  void keep(Archive& archive) {
    archive.unless_ruled_out(*this, track, before, kind, after, age, evidence, score);
    Archive::require(!std::isnan(score));
  }

  Track track;
  Bearing before;  // The normal track at the first row.
  int kind = kStep;
  int after = 0;   // The rows before the first.
  double age = 0;  // The time since the first.
  // The sum of prior times likelihood ratio, over the changes that this one stands for. Its total
  // is the statistic of Shiryaev and Roberts.
  double evidence = 0;
  double score = 0;  // The logarithm of its own term, with no limit on what a row may add.
};

class Suspects {
 public:
  // Adds a span of one row, which has `after` rows before it.
  void open(const Scene& scene, const Track& normal, int after);
  // Joins a span with the next.
  void merge(int span);
  void drop_oldest();
  void clear() { suspects_.clear(); }
  void advance(const Scene& scene);
  // `density` is the row's if nothing new has happened. It may give the share `heed` of the most
  // evidence.
  void see(const Scene& scene, double density, double heed);
  void keep(Archive& archive, const Track& blank);

  int spans() const { return count_of(suspects_) / kChangeKinds; }
  double evidence(int span) const;
  const Suspect& best_in(int span) const {
    return best_among(span * kChangeKinds, (span + 1) * kChangeKinds, 1);
  }
  const Suspect& best_of(int kind) const {
    return best_among(kind, count_of(suspects_), kChangeKinds);
  }

 private:
  const Suspect& best_among(int begin, int end, int stride) const;

  std::vector<Suspect> suspects_;  // Oldest first.
};

}  // namespace vsbt

#endif  // VSBT_WATCH_SUSPECTS_H_
