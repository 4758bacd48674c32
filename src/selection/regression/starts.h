// The first searches of a regression, one for each order and trend that no small move connects.
#ifndef VSBT_SELECTION_REGRESSION_STARTS_H_
#define VSBT_SELECTION_REGRESSION_STARTS_H_

#include "selection/regression/trial_runner.h"

namespace vsbt {

// Where the searches start.
struct Plan {
  std::vector<int> orders;
  std::vector<bool> trends;
  int cell;
  // The noise is known to be heavy-tailed, so Gaussian noise need not be tried.
  bool student;
  // A wandering baseline will win, and needs only a rough regression to start from.
  bool drifts = false;
};

// What a search may gain on segments that were found under other terms: a rival's distance, and a
// change that the other terms hid.
double search_margin(const Trial& best);

// Sketches every start of a plan, and completes the most promising.
class Starts {
 public:
  Starts(const TrialRunner& runner, const Plan& plan);

  const Trial& leader() const { return leader_; }
  bool has_others() const { return sketches_.size() > 1; }

  // Completes the others that could come close. What the leader gained shows what they may.
  Trial best();

 private:
  std::vector<Trial> sketch_all(const Plan& plan);
  Trial complete(const Trial& sketch);
  // No other terms can do better.
  bool is_exact(const Trial& trial) const;
  double hope_of(const Trial& sketch) const;

  const TrialRunner& runner_;
  std::shared_ptr<const Trial> simplest_;
  std::vector<Trial> sketches_;  // The best first.
  Trial leader_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_STARTS_H_
