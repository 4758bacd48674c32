// One more cut inside a segment: one side keeps the segment's regime and the other leaves it.
#ifndef VSBT_SEARCH_EXTRA_CUT_H_
#define VSBT_SEARCH_EXTRA_CUT_H_

#include <vector>

#include "base/profile.h"
#include "search/window.h"

namespace vsbt {

class ExtraCut {
 public:
  // The side that leaves takes a new regime or one of the `rivals` nearest existing ones.
  ExtraCut(const Partition& partition, int index, int rivals);

  // The log odds of the cut at each position, summed over labels.
  Profile profile(Detail detail) const;

  struct Choice {
    Segments pieces;
    double gain;
  };
  Choice best_labels(int cut) const;

 private:
  struct Option {
    int regime;
    bool on_left;
    double labels_gain;
  };

  template <typename Visit>
  void for_each_option(int cut, Visit visit) const;

  Window window_;
  int regime_;
  std::vector<Option> options_;
  mutable Statistics left_;
  mutable Statistics right_;
};

}  // namespace vsbt

#endif  // VSBT_SEARCH_EXTRA_CUT_H_
