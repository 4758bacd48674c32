// The places at which the sum over segmentations may cut a few neighbouring segments. In a short
// series each position is one. Otherwise a site is a run of them: it is scored at its best, and the
// others count as they do where the listed segmentation is altered in that place alone.
#ifndef VSBT_POSTERIOR_SITES_H_
#define VSBT_POSTERIOR_SITES_H_

#include "posterior/scope.h"
#include "search/partition.h"

namespace vsbt {

// Segments first to last, and the positions [begin, end) at which they may be cut.
struct Reach {
  int first;
  int last;
  int begin;
  int end;
};

struct ScoredSite {
  Site site;
  double log_width;  // What its other positions add to the score of its best.
};

class SiteFinder {
 public:
  SiteFinder(const Partition& partition, const Scope& scope);

  // How many sites a reach is worth. 0 if only the largest terms of the sum are.
  int cells() const { return cells_; }
  // Reaches must be asked for in order.
  std::vector<ScoredSite> sites_in(const Reach& reach);

 private:
  // One more cut in a segment, or a pulse.
  struct Unlisted {
    int segment = -1;
    Column probability;  // Of a cut after each of its rows.
    int pulse = 0;       // Its middle.
  };

  const Unlisted& unlisted_in(int segment);
  // The listed cut after `segment`, with the positions within `radius` that it is likely to take.
  ScoredSite listed_site(int segment, const Reach& reach, int radius, Column& intensity) const;

  const Partition& partition_;
  const Scope& scope_;
  const Regimes regimes_;
  int cells_;
  Unlisted unlisted_;
};

}  // namespace vsbt

#endif  // VSBT_POSTERIOR_SITES_H_
