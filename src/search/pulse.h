// Two more cuts inside a segment: a stretch that leaves the segment's regime and returns to it.
// Its two changes cancel, so no single cut sees it.
#ifndef VSBT_SEARCH_PULSE_H_
#define VSBT_SEARCH_PULSE_H_

#include "base/profile.h"
#include "search/window.h"

namespace vsbt {

class Pulse {
 public:
  // Finds the best pulse in segment `index`, unless it is sure to lose more than `margin`.
  Pulse(const Partition& partition, int index, double margin);

  double gain() const { return gain_; }
  Segments pieces() const;

  // The gain as one end moves.
  Profile begin_profile(Detail detail) const;
  Profile end_profile(Detail detail) const;

 private:
  double gain_at(int begin, int end) const;
  void choose_label();

  Window window_;
  int regime_;
  int min_length_;
  Segment inside_{0, 0, kNewRegime};
  double labels_gain_ = 0;
  double gain_ = kImpossible;
  mutable Statistics rows_;
};

}  // namespace vsbt

#endif  // VSBT_SEARCH_PULSE_H_
