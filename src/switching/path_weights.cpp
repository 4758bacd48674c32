#include "switching/path_weights.h"

#include <utility>

namespace vsbt {
namespace {

// No transition is so dear that a path would put up with such a density, and the product of two of
// them is still a normal number.
constexpr double kLeastLogDensity = -200;
// A pin outweighs the densities of any spell that the dwell could make it take.
constexpr double kPinnedOut = -1e7;

}  // namespace

PathWeights::PathWeights(const ChainSteps& own, Matrix densities, Matrix fresh, Matrix chances,
                         int least_dwell)
    : steps(own),
      log_densities(std::move(densities)),
      fresh_gains(std::move(fresh)),
      transitions(std::move(chances)),
      dwell(least_dwell) {
  Vector highest = log_densities.col(0);
  for (int k = 1; k < regimes(); ++k) highest = highest.cwiseMax(log_densities.col(k));
  for (int k = 0; k < regimes(); ++k)
    log_densities.col(k) = (log_densities.col(k) - highest).cwiseMax(kLeastLogDensity);
  if (fresh_gains.size() > 0)
    fresh_gains = (fresh_gains.colwise() - highest).cwiseMax(kLeastLogDensity) - log_densities;
  log_factor = highest.sum();
  for (const MarkedStep& mark : steps.marked()) log_factor += mark.gain;
}

Matrix PathWeights::transitions_at(const MarkedStep& mark) const {
  Matrix own = transitions;
  for (int k = 0; mark.is_known && k < regimes(); ++k) {
    own(k, k) = 0;
    own.row(k) /= 2 * own.row(k).sum();
    own(k, k) = 0.5;
  }
  own.diagonal() *= std::exp(std::clamp(-mark.gain, kLeastLogDensity, -kLeastLogDensity));
  return own;
}

void PathWeights::pin(const Segment& pinned) {
  auto own = log_densities.middleRows(pinned.begin, pinned.length());
  log_factor += own.col(pinned.regime).sum();
  own.fill(kPinnedOut);
  own.col(pinned.regime).setZero();
}

}  // namespace vsbt
