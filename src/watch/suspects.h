// The changes that a column may have had of late. The rows are grouped in spans that lengthen with
// their age, and each span keeps its likeliest change of each kind, with the evidence of all.
#ifndef VSBT_WATCH_SUSPECTS_H_
#define VSBT_WATCH_SUSPECTS_H_

#include <vector>

#include "watch/track.h"

namespace vsbt {

struct Suspect {
  void keep(Archive& archive) {
    archive(track, before, kind, after, age, evidence, score);
    Archive::require(kind >= 0 && kind < kChangeKinds);
  }

  Track track;
  Bearing before;  // The normal course at the first row.
  int kind = kStep;
  int after = 0;   // The rows before the first.
  double age = 0;  // The time since the first.
  // The sum of prior times likelihood ratio, over the changes that this one stands for. Its total
  // is the statistic of Shiryaev and Roberts.
  double evidence = 0;
  double score = 0;  // The logarithm of its own term, with no limit on what a row may add.
};

// Spans that about double reach the horizon.
constexpr int kSpans = 10;
// No law is known so far out that one row could give longer odds. So a change needs a few rows.
constexpr double kMostRowEvidence = 4;

class Suspects {
 public:
  explicit Suspects(const ColumnPlan& plan);

  // Adds a span of one row, which has `after` rows before it.
  void open(const Track& normal, int after);
  // Joins a span with the next.
  void merge(int span);
  void drop_oldest();
  void advance(const Scene& scene);
  // `density` is the row's under the normal course. It may give the share `heed` of the most
  // evidence.
  void see(const Scene& scene, double density, double heed);

  int spans() const { return count_of(suspects_) / kinds(); }
  double evidence(int span) const;
  // There must be a span.
  const Suspect& best() const;
  // The best of each kind become rivals, which no longer say that there was a change, but what it
  // was. `credit` is the score of the track that is now the normal course.
  void close(double credit);
  void clear() { suspects_.clear(); }
  void drop_rivals() { rivals_.clear(); }

  // Makes the best rival the normal course, if it is now the likelier.
  void revise(Track& normal);
  void keep(Archive& archive, const Track& blank);

 private:
  int kinds() const { return count_of(kinds_); }

  std::vector<ChangeKind> kinds_;
  std::vector<double> priors_;
  std::vector<Suspect> suspects_;  // Oldest first.
  std::vector<Suspect> rivals_;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_SUSPECTS_H_
