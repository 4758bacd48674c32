// From drawn cuts to segments: which of the fitted ones each stands for, its regime and its noise.
#ifndef VSBT_DRAWS_DRAWN_SEGMENTS_H_
#define VSBT_DRAWS_DRAWN_SEGMENTS_H_

#include "draws/random.h"
#include "draws/working_model.h"

namespace vsbt {

struct DrawnSegment {
  int begin;
  int end;
  int change;      // The entry of `FittedChanges` for the cut before it.
  int source = 0;  // The fitted segment that it stands for, or is a part of.
  int regime = 0;  // As the model numbers them. New ones follow.
  int label = 0;   // As the report does, from 1.

  double misfit = 0;          // What its own line adds to the squared errors of the fit.
  double noise = 1;           // A variance.
  double long_run_ratio = 1;  // Over that of its source.
  double gate_slope = 0;      // Of the cut before it.
  double level = 0;
  double slope = 0;
};

using DrawnSegments = std::vector<DrawnSegment>;

// With the fitted noise and handovers. Only a Markov chain heeds the `regimes`.
DrawnSegments segments_at(const WorkingModel& model, const std::vector<int>& cuts,
                          const std::vector<int>& regimes);
DrawnSegments fitted_segments(const WorkingModel& model);

// Draws what the baseline is not linear in: the noise of each regime, and the width of a handover.
class ScalePosterior {
 public:
  explicit ScalePosterior(const WorkingModel& model);
  void draw(DrawnSegments& segments, Random& random) const;

 private:
  const WorkingModel& model_;
  Eigen::Array2Xd through_;  // The errors before each row: how many, and their squares.
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_DRAWN_SEGMENTS_H_
