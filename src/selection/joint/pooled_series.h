// Columns that share the size of a change. Under a fit that lacks it, each row gives one estimate
// of how far all columns lie from that fit, in deviations of their noise. That is one series, in
// which a shared change of any aspect is a change of level (Fama and MacBeth, 1973). Its own model
// learns what shocks and memory the columns have in common, so these are not taken for changes.
#ifndef VSBT_SELECTION_JOINT_POOLED_SERIES_H_
#define VSBT_SELECTION_JOINT_POOLED_SERIES_H_

#include "selection/joint/joint_report.h"

namespace vsbt {

struct PooledSeries {
  bool is_level() const { return place == 0; }

  int place;  // First the level, which brings the slope with it; each regressor; and the noise.
  std::shared_ptr<const ColumnData> data;
  double rows;  // That have a value. Their weighted mean is 0, and their mean square 1.
  // Its variance if the columns share nothing, as the fit has it; and if they share nothing but
  // changes, which is known from so many degrees of freedom. Those are 0 for the noise.
  double fitted_variance;
  double own_variance;
  double freedom;
  bool has_ties;  // As with a few columns of 0 and 1.
};

// One for each aspect that may vary, and each regressor. The columns of `view` have the cuts of the
// fit.
std::vector<PooledSeries> pooled_series(const JointView& view, const UserColumns& user,
                                        const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_POOLED_SERIES_H_
