#include "selection/wander/drift_screen.h"

namespace vsbt {
namespace {

// Lags that sum to more than this may be following a walk.
constexpr double kPersistent = 0.8;

// In fewer rows, the cuts may have taken up nearly all of a drift.
constexpr int kTellingRows = 16384;

constexpr int kShortestBlock = 16;
constexpr int kMostBlocks = 1024;

// Positive evidence, in Kass and Raftery's words, after a search over a dozen lengths.
constexpr double kLeastGain = 4;

// A walk has fitted its own memory, so a slope shows only over a few of them. A lag of fewer
// standard errors than this could not pay for a curve.
constexpr double kMemoriesOfSlope = 3;
constexpr double kLeastLag = 1;

// The gain in log likelihood if sums of residuals over blocks of this length may vary more than
// independent rows make them.
double gain_of_excess(const Trial& trial, const std::vector<GaussGamma>& regimes, int length) {
  const Objective& objective = *trial.objective;
  const int stride = std::max(objective.rows() / kMostBlocks, length);
  const int size = trial.design().coefficients();
  Statistics sums = objective.no_rows;
  double blocks = 0;
  double squares = 0;
  int t = 0;
  for (const Segment& segment : trial.partition.segments()) {
    const GaussGamma& regime = regimes[segment.regime];
    for (t = std::max(t, segment.begin); t + length <= segment.end; t += stride) {
      objective.table.fill(t, t + length, sums);
      if (total_weight(sums) <= 0) continue;
      squares += square(sums[1 + size] - sums.segment(1, size).dot(regime.mean)) *
                 regime.noise_precision() / total_weight(sums);
      blocks += 1;
    }
  }
  const double ratio = squares / std::max(blocks, 1.0);
  return ratio > 1 ? blocks * (ratio - 1 - std::log(ratio)) / 2 : 0;
}

}  // namespace

bool may_drift(const Trial& regression) {
  const Terms& terms = regression.terms();
  const int rows = regression.objective->rows();

  if (regression.partition.size() > 1 && rows < kTellingRows) return true;
  const std::vector<GaussGamma> regimes = regressions_in(regression.partition);
  double persistent_rows = 0;
  for (const Segment& segment : regression.partition.segments()) {
    if (regimes[segment.regime].mean.segment(terms.first_lag(), terms.order).sum() > kPersistent)
      persistent_rows += segment.length();
  }
  if (2 * persistent_rows > rows) return true;
  for (int length = kShortestBlock; length < rows / 4; length *= 2) {
    if (gain_of_excess(regression, regimes, length) > kLeastGain) return true;
  }
  return false;
}

// The score test of a slope that is learnt from the errors before.
bool lags_behind(const Series& errors, double memory) {
  const double kept = 1 - 1 / (kMemoriesOfSlope * memory);
  double recent = 0;
  double score = 0;
  double variance = 0;
  for (int t = 0; t < errors.size(); ++t) {
    const double error =
        errors.is_usable(t) ? errors.value[t] * std::sqrt(errors.precision_at(t)) : 0;
    score += error * recent;
    variance += square(error * recent);
    recent = kept * recent + error;
  }
  return score > kLeastLag * std::sqrt(variance);
}

}  // namespace vsbt
