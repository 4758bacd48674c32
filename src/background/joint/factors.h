// The correlation that all regimes share, as common factors: loadings times their transpose, plus a
// diagonal. With one factor fewer than columns, that is any correlation.
#ifndef VSBT_BACKGROUND_JOINT_FACTORS_H_
#define VSBT_BACKGROUND_JOINT_FACTORS_H_

#include "regimes/joint/joint_rows.h"

namespace vsbt {

class Factors {
 public:
  Factors() = default;
  // As many as the evidence favours. Residuals are of about unit size, and 0 where `weight` is.
  Factors(const Cells& residual, const Cells& weight, Monitor& monitor);

  int count() const { return static_cast<int>(loadings_.cols()); }
  double cost() const { return cost_; }
  // Of the correlation.
  const Matrix& loadings() const { return loadings_; }
  const Column& uniqueness() const { return uniqueness_; }
  const Column& deviation() const { return deviation_; }

  // Makes each row of residuals independent, by the symmetric root of the covariance of the cells
  // that it has. That keeps each column as near to itself as can be, so a shift in one stays
  // sparse. Returns the log Jacobian.
  double whiten(Eigen::Ref<Cells> residual, const Eigen::Ref<const Cells>& weight) const;

 private:
  Matrix loadings_;
  Column uniqueness_;
  Column deviation_;
  double cost_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_FACTORS_H_
