// From the shortlist to one answer: the model to report, and its uncertainty averaged over all.
#ifndef VSBT_SELECTION_VERDICT_H_
#define VSBT_SELECTION_VERDICT_H_

#include "selection/shortlist.h"

namespace vsbt {

struct Verdict {
  SharedCandidate reported;
  Uncertainty uncertainty;
  Effects effects;
  std::vector<Record> models;  // The reported one first.
};

// The best model is reported, unless the others together outvote one of its changes.
Verdict reach_verdict(const Shortlist& shortlist, const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_VERDICT_H_
