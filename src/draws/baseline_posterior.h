// The posterior of a baseline given its segments and their noise, which is Gaussian. Given the
// fitted segments, its mean is the reported baseline.
#ifndef VSBT_DRAWS_BASELINE_POSTERIOR_H_
#define VSBT_DRAWS_BASELINE_POSTERIOR_H_

#include "background/wander/level.h"
#include "draws/drawn_segments.h"

namespace vsbt {

class BaselinePosterior {
 public:
  virtual ~BaselinePosterior() = default;

  // Sets the misfit of each segment. A drift takes up what a jump leaves, so it has none.
  virtual void measure_misfits(DrawnSegments& /*segments*/) {}

  // At each of `rows`, which rise.
  virtual std::vector<Level> marginals(const DrawnSegments& segments,
                                       const std::vector<int>& rows) = 0;

  // Sets the level and the slope of each segment, and every row of `path` if that `is_wanted`.
  virtual void draw(DrawnSegments& segments, Random& random, bool is_wanted, Column& path) = 0;
};

// The slope from the first row of a segment to its last.
inline double slope_across(const WorkingModel& model, const DrawnSegment& segment, double rise) {
  const double elapsed = model.position[segment.end - 1] - model.position[segment.begin];
  return elapsed > 0 ? rise / elapsed : 0;
}

inline void summarise_path(const WorkingModel& model, const Column& path, DrawnSegment& segment) {
  segment.level = path.segment(segment.begin, segment.end - segment.begin).mean();
  segment.slope = slope_across(model, segment, path[segment.end - 1] - path[segment.begin]);
}

}  // namespace vsbt

#endif  // VSBT_DRAWS_BASELINE_POSTERIOR_H_
