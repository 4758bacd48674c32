#include "regimes/regression/mode_shares.h"

namespace vsbt {

ModeShares::ModeShares(const Design& design, bool may_differ)
    : log_usual_(design.series().modes.cols()), may_differ_(may_differ) {
  const Matrix& modes = design.series().modes;
  for (int k = 0; k < modes.cols(); ++k) log_usual_[k] = std::log(modes.col(k).sum() / modes.sum());
}

double ModeShares::log_odds_of_own(const Column& counts) const {
  if (!may_differ_) return kImpossible;
  double sum = log_gamma(modes()) - log_gamma(modes() + std::max(counts.sum(), 0.0));
  for (int k = 0; k < modes(); ++k)
    sum += log_gamma(1 + std::max(counts[k], 0.0)) - counts[k] * log_usual_[k];
  return sum;
}

double ModeShares::evidence(const Column& counts) const {
  return may_differ_ ? log_add(0, log_odds_of_own(counts)) - std::log(2) : 0;
}

void ModeShares::add_to_level(Contrast& level, const Column& before, const Column& after,
                              const Column& means) const {
  const auto add = [&](const Column& counts, double& mean, double& variance) {
    const Column share = shares(counts);
    const double offset = (share * means).sum();
    const double own = chance_of(log_odds_of_own(counts));
    const double of_shares =
        own * (share * (means - offset).square()).sum() / (counts.sum() + modes() + 1);
    mean += offset;
    variance += of_shares;
    level.variance += of_shares;
  };
  add(before, level.before, level.variance_before);
  add(after, level.after, level.variance_after);
  const double differ = chance_of(-(evidence(before + after) - evidence(before) - evidence(after)));
  level.probability = std::max(level.probability, 2 * differ - 1);
}

Column ModeShares::shares(const Column& counts) const {
  const double own = chance_of(log_odds_of_own(counts));
  return own * (counts + 1) / (counts.sum() + modes()) + (1 - own) * log_usual_.exp();
}

}  // namespace vsbt
