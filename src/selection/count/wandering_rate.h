// Counts whose rate wanders within its regimes, as an entry of the shortlist.
#ifndef VSBT_SELECTION_COUNT_WANDERING_RATE_H_
#define VSBT_SELECTION_COUNT_WANDERING_RATE_H_

#include "selection/count/count_fit.h"

namespace vsbt {

// Whether the cuts of `fit`, or what they leave, could be persistence.
bool may_wander(const CountFit& fit);

// Keeps those cuts of `fit` that a wandering rate does not explain.
SharedCandidate with_wandering_rate(const CountFit& fit, double log_prior);

}  // namespace vsbt

#endif  // VSBT_SELECTION_COUNT_WANDERING_RATE_H_
