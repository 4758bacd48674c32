#include "search/structure_prior.h"

#include <numeric>

#include "base/priors.h"

namespace vsbt {
namespace {

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / count_of(values);
}

// Each segment or regime beyond the user's limit costs more than any series could gain from it.
constexpr double kLogBeyondLimit = -1e12;

// Fewer regimes say too little to fit a concentration.
constexpr int kManyRegimes = 4;

// One minus the chance that a new draw repeats the label of a segment taken at random.
double log_chance_to_differ(const LabelCounts& counts, double concentration) {
  return std::log(1 - counts.squared_uses / (counts.segments * (counts.segments + concentration)));
}

}  // namespace

// The paper's alpha = 1/2 stands for the usual concentration of 1, and its g = 1/2 for no lean
// either way.
StructurePrior::StructurePrior(int rows, const Settings& settings)
    : positions_(std::max(rows - 1, 1)),
      concentration_(2 * mean_of(settings.tree_prior.concentration)),
      log_concentration_(std::log(concentration_)),
      cut_cost_(settings.cut_cost),
      known_(count_of(settings.known)),
      invited_(count_of(settings.invited)),
      max_segments_(settings.max_segments()),
      max_regimes_(settings.max_regimes),
      log_factorial_{0, 0},
      log_cuts_{0, std::log(0.5)},
      log_rising_{0, log_concentration_} {
  const double split = mean_of(settings.tree_prior.split_probability);
  log_split_odds_ = std::clamp(std::log(split) - std::log1p(-split), -700.0, 700.0);
}

void StructurePrior::extend_tables(int segments) const {
  for (int size = count_of(log_factorial_); size <= segments; ++size) {
    log_factorial_.push_back(log_factorial_.back() + std::log(size - 1));
    log_cuts_.push_back(log_cuts_.back() + log_cut_odds(size - 1));
    log_rising_.push_back(log_rising_.back() + std::log(concentration_ + size - 1));
  }
}

void StructurePrior::change_uses(LabelCounts& counts, int before, int after) const {
  extend_tables(std::max(before, after));
  counts.segments += after - before;
  counts.regimes += static_cast<int>(after > 0) - static_cast<int>(before > 0);
  counts.squared_uses += square(after) - square(before);
  counts.log_factorials += log_factorial_[after] - log_factorial_[before];
}

double StructurePrior::log_cut_odds(int segments) const {
  return cut_cost_ * std::log(segments / (2 * positions_ - segments)) + log_split_odds_;
}

double StructurePrior::log_labels(const LabelCounts& counts) const {
  const double segments = counts.segments;
  const double usual = counts.regimes * log_concentration_ - log_rising_[counts.segments] +
                       counts.log_factorials -
                       (segments - 1) * log_chance_to_differ(counts, concentration_);
  if (counts.regimes < kManyRegimes) return usual;
  if (counts.regimes == counts.segments) return std::max(usual, -kOwnConcentrationCost);
  const Fitted& fitted = fitted_to(counts);
  const double other = fitted.log_weight + counts.log_factorials -
                       (segments - 1) * log_chance_to_differ(counts, fitted.concentration);
  return std::max(usual, other - kOwnConcentrationCost);
}

// Near the concentration that expects this many regimes: K = alpha ln(1 + segments / alpha).
const StructurePrior::Fitted& StructurePrior::fitted_to(const LabelCounts& counts) const {
  Fitted& slot = fitted_[4 * (counts.segments % 4) + counts.regimes % 4];
  if (slot.segments == counts.segments && slot.regimes == counts.regimes) return slot;
  const double segments = counts.segments;
  double fitted = counts.regimes * segments / (2 * (segments - counts.regimes));
  for (int step = 0; step < 2; ++step) fitted = counts.regimes / std::log1p(segments / fitted);
  slot = {counts.segments, counts.regimes, fitted,
          counts.regimes * std::log(fitted) + log_gamma(fitted) - log_gamma(fitted + segments)};
  return slot;
}

double StructurePrior::log_probability(const LabelCounts& counts) const {
  extend_tables(counts.segments);
  const int excess =
      std::max(counts.segments - max_segments_, 0) + std::max(counts.regimes - max_regimes_, 0);
  return log_cuts_[std::max(counts.segments - known_, 1)] + log_labels(counts) +
         excess * kLogBeyondLimit;
}

double StructurePrior::log_label(const LabelCounts& counts, int uses) const {
  const double share = (uses > 0 ? uses : concentration_) / (counts.segments + concentration_);
  return std::min(std::log(share) - log_chance_to_differ(counts, concentration_), 0.0);
}

}  // namespace vsbt
