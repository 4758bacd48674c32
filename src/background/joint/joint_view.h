// What the regimes see: the innovations of the informative columns, with the common factors taken
// out, weights for heavy tails, and the typical regime at level 0 and variance 1.
#ifndef VSBT_BACKGROUND_JOINT_JOINT_VIEW_H_
#define VSBT_BACKGROUND_JOINT_JOINT_VIEW_H_

#include "background/joint/factors.h"
#include "background/joint/innovations.h"
#include "regimes/joint/joint_family.h"

namespace vsbt {

struct JointView {
  JointData data;
  Factors factors;
};

// Given the regimes. Its `log_constant` makes a partition's score that of the user's values.
JointView view_given(const Innovations& innovations, const Segments& segments,
                     const Settings& settings, Monitor& monitor);

// Before any regime is known, with the noise and the factors read from the moves between rows.
JointView first_view(const Innovations& innovations, const Settings& settings, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_JOINT_VIEW_H_
