// What one more change would gain at each position of a stretch, in log evidence and before the
// cost of a cut. It is for searches whose one pass over the rows gives every position. Where each
// costs an evaluation of its own, see profile.h.
#ifndef VSBT_BASE_GAINS_H_
#define VSBT_BASE_GAINS_H_

#include "base/numerics.h"

namespace vsbt {

// A place whose gain is this far below the best has no probability to speak of.
constexpr double kFaintPlace = 20;

struct Gains {
  // Impossible at each cut of [first, end).
  static Gains none(int first, int end) {
    return {first, Column::Constant(end - first, kImpossible)};
  }

  int end() const { return first + count_of(gain); }
  // Impossible outside the stretch.
  double gain_at(int cut) const {
    return cut >= first && cut < end() ? gain[cut - first] : kImpossible;
  }
  void set(int cut, double value) { gain[cut - first] = value; }

  // The earliest of the best cuts.
  int best() const;
  double highest() const { return gain_at(best()); }
  // ln of the sum of exp(gain).
  double log_total() const;
  // The cuts that gain more than `least` and than those beside them, in order.
  std::vector<int> peaks(double least) const;

  int first;  // The cut of the first entry of `gain`.
  Column gain;
};

}  // namespace vsbt

#endif  // VSBT_BASE_GAINS_H_
