#include "regimes/regression/mode_shares.h"

namespace vsbt {

ModeShares::ModeShares(const Design& design) : log_usual_(design.series().modes.cols()) {
  const Matrix& modes = design.series().modes;
  for (int k = 0; k < modes.cols(); ++k) log_usual_[k] = std::log(modes.col(k).sum() / modes.sum());
}

double ModeShares::log_odds_of_own(const Column& counts) const {
  double sum = std::lgamma(modes()) - std::lgamma(modes() + std::max(counts.sum(), 0.0));
  for (int k = 0; k < modes(); ++k)
    sum += std::lgamma(1 + std::max(counts[k], 0.0)) - counts[k] * log_usual_[k];
  return sum;
}

double ModeShares::evidence(const Column& counts) const {
  return log_add(0, log_odds_of_own(counts)) - std::log(2);
}

Column ModeShares::shares(const Column& counts) const {
  const double own = std::exp(-log_add(0, -log_odds_of_own(counts)));
  return own * (counts + 1) / (counts.sum() + modes()) + (1 - own) * log_usual_.exp();
}

}  // namespace vsbt
