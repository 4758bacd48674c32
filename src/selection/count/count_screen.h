// Whether values that the user did not call counts may be counts, from one look at them.
#ifndef VSBT_SELECTION_COUNT_COUNT_SCREEN_H_
#define VSBT_SELECTION_COUNT_COUNT_SCREEN_H_

#include "selection/candidate.h"

namespace vsbt {

enum class Countedness {
  kNot,      // The values or the settings rule counts out, or counts would add nothing.
  kPerhaps,  // The evidence decides.
  kPlainly   // Asked for, beyond doubt, or so tied at 0 and 1 that a density means nothing.
};

struct CountScreen {
  Countedness verdict;
  bool binomial;
  double log_prior = 0;  // Of the family, against the values as they are.
};

CountScreen screen_counts(const Task& task);

// Whether other kinds of model need not be fitted.
inline bool counts_are_plain(const Task& task) {
  return screen_counts(task).verdict == Countedness::kPlainly;
}

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_COUNT_SCREEN_H_
