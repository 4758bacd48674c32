// The objective of changes that several fitted columns share.
#ifndef VSBT_SELECTION_JOINT_JOINT_OBJECTIVE_H_
#define VSBT_SELECTION_JOINT_JOINT_OBJECTIVE_H_

#include <map>

#include "selection/joint/column_fit.h"

namespace vsbt {

// The user's columns or mixtures of them, each with its model.
struct JointView {
  ColumnFits columns;
  int factors = 0;
  double log_constant = 0;  // What makes the columns' scores one of the user's values.
  // How many times over the columns tell of one move, if their noise is correlated.
  double repetition = 1;
  std::shared_ptr<const Cells> map;  // See `Mixing`. Null for the user's own columns.
  Column noise{};                    // See `Mixing`.
  double lag = 0;  // The weight of one that was taken out of all: see alike_columns.h.
  // By their places: see pooled_series.h. They have paid for their cuts, and are here to rank
  // those.
  std::map<int, ColumnFit> pooled{};
};

// See `JointView`: the variance along the first factor of their innovations.
double repetition_in(const ColumnFits& columns, Monitor& monitor);

double log_prior_of_terms(const ColumnFits& columns);

// Each column's typical regime is read from `segments`, or from its own if there are none. The
// family's `log_constant()` makes a partition's score that of the user's values.
SharedObjective joint_objective(const JointView& view, const Segments& segments, const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_OBJECTIVE_H_
