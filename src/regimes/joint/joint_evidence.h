// The evidence of a regime of several columns, which come with level 0, variance 1 and no
// correlation in the typical regime. A regime pays only for the ways in which it differs from that:
//  - in level: no column, a few (Cauchy, as wide as the column), or all (normal);
//  - in noise: no column, a few, or all by one factor;
//  - in correlation, if the columns are few.
// The three are weighed one after another, the levels at the estimate of the noise.
#ifndef VSBT_REGIMES_JOINT_JOINT_EVIDENCE_H_
#define VSBT_REGIMES_JOINT_JOINT_EVIDENCE_H_

#include "regimes/joint/joint_rows.h"

namespace vsbt {

struct JointPrior {
  Column has_level;       // 1 for a column whose level may differ between regimes, else 0.
  Column spread;          // The variance of each column over all regimes.
  Column least_variance;  // See variance_floor.h.
  bool noise_varies = true;
};

// Posterior estimates, and the evidence.
struct JointBelief {
  Column mean;
  Column kept;  // The share of the rows' own mean that it is.
  Column variance;
  Matrix correlation;  // Empty if the layout has no products.
  double evidence = 0;
};

JointBelief believe(const JointPrior& prior, const JointLayout& layout, const Statistics& sums);

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_JOINT_EVIDENCE_H_
