// Turns the residuals of several columns into independent ones of about unit size.
#ifndef VSBT_BACKGROUND_JOINT_WHITENER_H_
#define VSBT_BACKGROUND_JOINT_WHITENER_H_

#include "background/joint/factors.h"

namespace vsbt {

class Whitener {
 public:
  // `precision` is 0 where a value is missing.
  Whitener(const Cells& residual, const Cells& precision, const Column& least_variance,
           Monitor& monitor);

  // The unit of each column before the factors are taken out.
  const Column& noise() const { return noise_; }
  const Factors& factors() const { return factors_; }
  // The square root of the precision.
  const Cells& root() const { return root_; }

  // Residuals of the rows from `begin` on. Returns the log Jacobian of the factors.
  double whiten(Cells& residual, int begin = 0) const;

 private:
  Cells root_;
  Column noise_;
  Factors factors_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_WHITENER_H_
