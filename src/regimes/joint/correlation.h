// The evidence that a few columns are correlated.
#ifndef VSBT_REGIMES_JOINT_CORRELATION_H_
#define VSBT_REGIMES_JOINT_CORRELATION_H_

#include "regimes/joint/joint_rows.h"

namespace vsbt {

// Beyond this, sums of products cost more than all the rest, and few regimes could estimate them.
constexpr int kMostCorrelatedColumns = 16;

struct Correlation {
  // About `centre`. A column that lacks most of the rows is taken as uncorrelated.
  Correlation(const JointLayout& layout, const Statistics& sums, const Column& centre,
              const Column& least_variance);

  // Under an inverse Wishart prior about no correlation, against independent columns whose
  // variances have the same prior.
  double log_odds() const;
  // The estimate, drawn to the prior.
  Matrix shrunk() const;
  // With the rows of another, each about its own mean.
  Correlation pooled_with(const Correlation& other) const;

  Matrix estimate;
  double freedom;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_CORRELATION_H_
