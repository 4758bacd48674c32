// The evidence of a regime of several columns. It pays only for how it differs from the typical
// one:
//  - a few columns, or all, may have regimes of their own, in whatever their families let change;
//  - the rest may all shift a little, or all be louder by one factor;
//  - and, if the columns are few, they may be correlated.
#ifndef VSBT_REGIMES_JOINT_JOINT_EVIDENCE_H_
#define VSBT_REGIMES_JOINT_JOINT_EVIDENCE_H_

#include "regimes/joint/joint_rows.h"

namespace vsbt {

// Posterior estimates under the likeliest of those.
struct JointBelief {
  Column moved;         // The probability that each column has a regime of its own.
  Column shift;         // Of the others, in typical deviations.
  double loudness = 1;  // Their variance, over the typical.
  Matrix correlation;   // Empty if the rows have no products.
};

class JointEvidence {
 public:
  // In rows that are loud in all columns at once, the sum of the squares varies `inflation` times
  // as much as it would among independent columns.
  JointEvidence(const JointRows& rows, bool noise_varies, double inflation);

  // Fills `belief` too, unless it is null.
  double weigh(const Statistics& sums, JointBelief* belief = nullptr) const;
  // The expected log density of a column under its typical regime.
  const Statistics& typical(int column) const { return typical_[column]; }

 private:
  const JointRows& rows_;
  bool noise_varies_;
  double inflation_;
  Column has_level_;
  std::vector<Statistics> typical_;
  mutable Statistics part_;
};

// What that does to the variance of the product of two columns.
inline double pair_inflation(double inflation, int columns) {
  return 1 + 2 * (inflation - 1) / std::max(columns - 1, 1);
}

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_JOINT_EVIDENCE_H_
