#include "selection/wander/wander_fit.h"

#include <utility>

#include "background/own_slopes.h"
#include "selection/regression/noise_regimes.h"
#include "selection/wander/drift_screen.h"
#include "selection/wander/noise_inflation.h"
#include "selection/wander/wander_number.h"

namespace vsbt {
namespace {

constexpr int kMostRounds = 6;

// For each row: a fifth of the variance.
constexpr double kPartsGain = 0.1;

// A walk sees steps as drift, and jumps see drift as steps. Neither reaches the other's answer by
// small moves, so it starts from the regression's cuts, from none, and from all steps. Only the
// starts that could come near `wanted` are searched.
std::optional<Wander> best_start(const std::shared_ptr<const Series>& series,
                                 const Trial& regression, WanderTerms terms, double wanted,
                                 const Settings& settings, Monitor& monitor) {
  const Wander fresh(series, terms, settings, monitor);
  // A first look misses jumps, and does not let the noise or the other parts adapt.
  const double margin = 3 * std::log(series->size()) + gain_of_own_noise(regression.partition);
  std::optional<Wander> best;
  std::vector<std::vector<int>> tried;
  const auto try_start = [&](Wander start) {
    start.take_first_look();
    const std::vector<int>& jumps = start.walk().jumps;
    if (std::count(tried.begin(), tried.end(), jumps) > 0 ||
        start.score() + margin < std::max(wanted, best ? best->score() : wanted))
      return;
    tried.push_back(jumps);
    start.settle();
    tried.push_back(jumps);
    if (!best || start.score() > best->score()) best = std::move(start);
  };
  Wander start = fresh;
  start.start_from({});
  try_start(start);
  if (fresh.search().most_jumps() == 0) return best;
  // Cuts that a walk beats by more than one each only followed it.
  const bool has_followed = best && !regression.is_thorough() &&
                            best->score() > regression.score + regression.partition.size();
  if (regression.partition.size() > 1 && !has_followed) {
    start = fresh;
    start.start_from(cuts_of(regression.partition.segments()));
    try_start(start);
  }
  if (best && regression.is_thorough() && terms.order == 0 && terms.motion == Motion::kWalk &&
      !regression.terms().is_level()) {
    start = fresh;
    start.start_from_steps();
    try_start(start);
  }
  return best;
}

// The last `count` coefficients of each row's regime.
SharedPart slopes_in(const Partition& partition, int count) {
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  Matrix slopes(partition.objective().rows(), count);
  for (const Segment& segment : partition.segments()) {
    for (int j = 0; j < count; ++j)
      slopes.col(j)
          .segment(segment.begin, segment.length())
          .fill(regimes[segment.regime].mean.tail(count)[j]);
  }
  return std::make_shared<OwnSlopes>(std::move(slopes));
}

Trial noise_regimes_of(const Wander& wander, const Background& background, Settings settings,
                       Monitor& monitor) {
  const int room =
      std::min(settings.max_segments(), settings.max_regimes) - count_of(wander.walk().jumps);
  const bool may_differ = settings.varies("noise") || background.find<OwnSlopes>() != nullptr;
  if (!may_differ) settings.n_changes.reset();
  if (!settings.n_changes)
    settings.max_depth = may_differ ? static_cast<int>(std::log2(std::max(room, 1))) : 0;
  if (!settings.only_known || settings.max_depth == 0) settings.known.clear();
  if (settings.max_depth == 0) settings.only_known = true;
  Series errors = wander.innovations();
  settings.cut_cost = std::max(settings.cut_cost, noise_inflation(errors, background));
  // Beside the jumps, these are the rarer kind of change: a third of them all.
  for (double& split : settings.tree_prior.split_probability) split /= 2 - split;
  errors = with_regressors(std::move(errors), wander, background);
  if (settings.n_changes)
    return noise_beside_jumps(std::move(errors), wander.walk().jumps, settings, monitor);
  return find_noise_regimes(std::move(errors), settings, monitor);
}

}  // namespace

Series with_regressors(Series errors, const Wander& wander, const Background& background) {
  const auto* own = background.find<OwnSlopes>();
  if (own == nullptr) return errors;
  errors.regressors = wander.series().regressors;
  for (int j = 0; j < errors.regressors.cols(); ++j)
    errors.regressors.col(j) = wander.errors_of(errors.regressors.col(j));
  errors.value += own->terms_of(errors.regressors);
  return errors;
}

std::optional<WanderFit> fit_wander(const RegressionFit& start, WanderTerms terms, double wanted,
                                    const Settings& settings, Monitor& monitor,
                                    std::optional<int> jumps) {
  if (settings.n_changes && !jumps) {
    return with_best_jump_count(
        [&](int count) { return fit_wander(start, terms, wanted, settings, monitor, count); },
        settings);
  }
  Settings of_jumps = settings;
  of_jumps.n_changes = jumps;
  Background background = start.background;
  const auto regressors = static_cast<int>(start.series->regressors.cols());
  if (terms.own_slopes) background.parts.push_back(slopes_in(start.trial.partition, regressors));
  const auto applied = [&] {
    return std::make_shared<const Series>(background.applied_to(*start.series));
  };
  // Parts that were fitted beside lags, or not at all, may yet gain much. Working values that were
  // taken about other regimes may gain anything.
  const int rows = start.series->size();
  double unsettled = background.parts.empty() ? 0 : kPartsGain * rows;
  if (start.series->known_noise > 0 && start.trial.is_thorough()) unsettled = kInfinity;
  std::optional<Wander> first =
      best_start(applied(), start.trial, terms, wanted - unsettled, of_jumps, monitor);
  if (!first) return std::nullopt;
  Wander& wander = *first;

  WanderFit best{start.series, background, wander,
                 noise_regimes_of(wander, background, settings, monitor)};
  for (int round = 0; round < kMostRounds; ++round) {
    if (background.parts.empty() && best.noise.partition.size() == 1) break;
    Residuals residuals = regression_residuals(best.noise.partition);
    for (Residuals::Stretch& stretch : residuals.stretches)
      stretch.ar = wander.slopes().segment(start.series->regressors.cols(), terms.order);
    residuals.smoothing = wander.walk().smoothing;
    residuals.slope_smoothing = wander.walk().slope_smoothing();
    if (wander.series().observation) {
      residuals.smoothed = wander.walk().value - wander.smoothed();
      residuals.noise = wander.noise();
    }
    background.refit(*start.series, std::move(residuals), monitor);
    if (terms.own_slopes) background.parts.back() = slopes_in(best.noise.partition, regressors);
    wander.carry_to(applied(), relative_noise(best.noise.partition));
    wander.settle();
    Trial noise = noise_regimes_of(wander, background, settings, monitor);
    // Laplace's method errs either way until the working values have settled.
    const double change = noise.score - best.score();
    const double rise = wander.series().observation ? std::abs(change) : change;
    if (rise > 0) best = {start.series, background, wander, std::move(noise)};
    // Later rises are smaller, so one that is not half of the gap will not close it.
    if (rise < std::max(least_round_rise(start.series->size()), (wanted - best.score()) / 2)) break;
    if (round > 0 && Monitor::is_spent()) break;
  }
  if (best.score() < wanted) return std::nullopt;
  return best;
}

}  // namespace vsbt
