#include "background/joint/whitener.h"

#include "background/season/period_guess.h"

namespace vsbt {

Whitener::Whitener(const Cells& residual, const Cells& precision, const Column& least_variance,
                   Monitor& monitor)
    : root_(precision.sqrt()), noise_(residual.rows()) {
  Cells standard = residual * root_;
  const Column counts = (precision > 0).cast<double>().rowwise().sum();
  for (int j = 0; j < noise_.size(); ++j) {
    const Column squares = standard.row(j).square();
    // Where most residuals are 0, the rest say nothing of the noise.
    const double plain = squares.sum() / std::max(counts[j], 1.0);
    noise_[j] = std::sqrt(std::max(std::min(robust_variance(squares), plain), least_variance[j]));
  }
  standard.colwise() /= noise_;
  factors_ = Factors(standard, precision, monitor);
}

double Whitener::whiten(Cells& residual, int begin) const {
  residual.colwise() /= noise_;
  if (factors_.count() == 0) return 0;
  const auto root = root_.middleCols(begin, residual.cols());
  residual *= root;
  const double log_jacobian = factors_.whiten(residual, root);
  residual /= root.max(1e-100);
  return log_jacobian;
}

}  // namespace vsbt
