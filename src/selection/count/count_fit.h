// A model of counts whose rows are independent given their regimes, and how it is fitted.
#ifndef VSBT_SELECTION_COUNT_COUNT_FIT_H_
#define VSBT_SELECTION_COUNT_COUNT_FIT_H_

#include <optional>

#include "background/count/dispersion.h"
#include "background/count/multiplier.h"
#include "selection/candidate.h"

namespace vsbt {

class CountFit {
 public:
  // Has no partition until one of the next three is called.
  CountFit(const Task& task, std::shared_ptr<const Counts> counts, Multiplier multiplier);

  // Searches from nothing.
  void search();
  // Fits the background and moves the cuts in turn, from `segments`.
  void settle(Segments segments);
  // Fits the background to `segments`, and scores them.
  void hold(const Segments& segments, bool chooses_waves = false);
  // Takes `segments` as they are, under a family that allows for a wandering link.
  void temper(const Segments& segments, double dispersion, double persistence);
  void add_trend(double bend) { multiplier_.add_trend(bend); }
  void regroup(const Segments& segments) { partition_.emplace(*objective_, segments); }
  void centre_season();

  // The log joint probability of the values, the terms and the segments.
  double score() const { return score_; }
  // What that owes to the terms, the multiplier's coefficients and the wild rows.
  double background_score() const;
  const Task& task() const { return *task_; }
  // Without the wild rows.
  const Counts& counts() const { return *tame_; }
  const Counts& all_counts() const { return *all_; }
  const std::vector<int>& wild() const { return wild_; }
  const Multiplier& multiplier() const { return multiplier_; }
  const Links& links() const { return links_; }
  double dispersion() const { return dispersion_.value; }
  const Partition& partition() const { return *partition_; }

 private:
  void set_wild(std::vector<int> wild);
  void set_levels(const Segments& segments);
  void build(const Segments& segments, double persistence = 0);

  const Task* task_;
  std::shared_ptr<const Counts> all_;
  std::shared_ptr<const Counts> tame_;
  std::vector<int> suspects_;
  std::vector<int> wild_;
  Multiplier multiplier_;
  Links links_;
  Dispersion dispersion_;
  std::shared_ptr<const CountFamily> family_;
  SharedObjective objective_;
  std::optional<Partition> partition_;
  double score_ = -kInfinity;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_COUNT_FIT_H_
