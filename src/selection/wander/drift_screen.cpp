#include "selection/wander/drift_screen.h"

#include "base/priors.h"
#include "base/sizes.h"
#include "selection/regression/trial_runner.h"

namespace vsbt {
namespace {

// Lags that sum to more than this may be following a walk.
constexpr double kPersistent = 0.8;

constexpr int kShortestBlock = 16;
constexpr int kMostBlocks = 1024;

// Positive evidence, in Kass and Raftery's words, after a search over a dozen lengths.
constexpr double kLeastGain = 4;

// A walk has fitted its own memory, so a slope shows only over a few of them. A lag of fewer
// standard errors than this could not pay for a curve.
constexpr double kMemoriesOfSlope = 3;
constexpr double kLeastLag = 1;

// Shorter pilots would say too little.
constexpr int kShortestStretch = 512;
constexpr int kLongestStretch = 4096;
// For each row: 4% of the variance, and many standard errors over so many rows.
constexpr double kDecisiveLoss = 0.02;
// The lags of a stretch use up its first rows, so a cut this near an end is dropped.
constexpr int kSliver = 16;

Segments segments_within(const Segments& all, int begin, int length) {
  Segments kept;
  for (const Segment& segment : all) {
    const int first = segment.begin - begin;
    if (first < kSliver) {
      kept = {{0, length, segment.regime}};
    } else if (first <= length - kSliver) {
      kept.back().end = first;
      kept.push_back({first, length, segment.regime});
    }
  }
  return kept;
}

// In log evidence, after a first look with no jumps and with the regression's cuts.
double lead_of_wander(const Trial& regression, WanderTerms terms) {
  const Objective& objective = *regression.objective;
  const auto first_look = [&](const std::vector<int>& cuts) {
    Wander wander(regression.design().shared_series(), terms, objective.settings,
                  objective.monitor);
    wander.start_from(cuts);
    wander.take_first_look();
    return wander.score();
  };
  const std::vector<int> cuts = cuts_of(regression.partition.segments());
  const double best = std::max(first_look({}), cuts.empty() ? kImpossible : first_look(cuts));
  return best + gain_of_own_noise(regression.partition) - regression.score;
}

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

// The score test, in standard errors, of a term that is learnt from the errors before and fades.
double correlation_with_past(const Series& errors, double kept) {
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
  return variance > 0 ? score / std::sqrt(variance) : 0;
}

}  // namespace

bool may_drift(const Trial& regression) {
  const Terms& terms = regression.terms();
  const int rows = regression.objective->rows();
  // In a short series the cuts may have taken up nearly all of a drift.
  if (regression.partition.size() > 1 && !is_long(rows)) return true;
  const std::vector<GaussGamma> regimes = regressions_in(regression.partition);
  double persistent_rows = 0;
  for (const Segment& segment : regression.partition.segments()) {
    if (regimes[segment.regime].mean.segment(terms.first_lag(), terms.order).sum() > kPersistent)
      persistent_rows += segment.length();
  }
  if (2 * persistent_rows > rows) return true;
  // In a long series the speed of the drift costs more, by Schwarz's penalty.
  const double least_gain = std::max(kLeastGain, std::log(rows) / 2);
  for (int length = kShortestBlock; length < rows / 4; length *= 2) {
    if (gain_of_excess(regression, regimes, length) > least_gain) return true;
  }
  return false;
}

double gain_of_own_noise(const Partition& partition) {
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  double rows = 0;
  double squares = 0;
  double logs = 0;
  for (const Segment& segment : partition.segments()) {
    const double variance = 1 / regimes[segment.regime].noise_precision();
    rows += segment.length();
    squares += segment.length() * variance;
    logs += segment.length() * std::log(variance);
  }
  return (rows * std::log(squares / rows) - logs) / 2;
}

bool loses_on_stretches(const Trial& regression, WanderTerms terms, double wanted) {
  const Objective& objective = *regression.objective;
  const Series& series = regression.design().series();
  const int length = std::min(pilot_length(series.size()), kLongestStretch);
  // The working values of counts were taken about the regression, and would favour it.
  if (length < kShortestStretch || series.known_noise > 0 || terms.own_slopes ||
      !objective.settings.known.empty() || objective.settings.n_changes)
    return false;
  Settings settings = objective.settings;
  settings.invited.clear();
  double lead = 0;
  for (int i = 0; i < kPilots; ++i) {
    const int begin = pilot_begin(series.size(), length, i);
    const auto part = std::make_shared<const Series>(series.slice(begin, begin + length));
    if (2 * part->usable_rows() < length) return false;
    const Segments segments = segments_within(regression.partition.segments(), begin, length);
    const TrialRunner runner(part, settings, objective.monitor);
    lead += lead_of_wander(runner.at(regression.terms(), segments), terms);
  }
  return lead / (kPilots * length) + kDecisiveLoss < (wanted - regression.score) / series.size();
}

bool lags_behind(const Series& errors, double memory) {
  return correlation_with_past(errors, 1 - 1 / (kMemoriesOfSlope * memory)) > kLeastLag;
}

bool may_have_ar_state(const Series& errors) {
  return std::any_of(kKeptShares.begin(), kKeptShares.end(), [&](double kept) {
    return square(correlation_with_past(errors, kept)) / 2 > kLeastGain;
  });
}

}  // namespace vsbt
