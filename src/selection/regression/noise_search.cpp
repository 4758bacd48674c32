#include "selection/regression/noise_search.h"

#include <utility>

#include "background/noise/mode_guess.h"
#include "background/noise/modes.h"
#include "background/noise/noise_steps.h"
#include "selection/regression/noise_regimes.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

// Any distribution cut in two shows some separation: 2.7 deviations if normal, 3.5 if uniform.
// Modes that overlap more would also leave the regimes too sure of each row's mode.
constexpr double kDistinctModes = 3.5;
constexpr double kDistinctIfAsked = 3;

// Runs in one mode pass for segments, but seldom for ones as long as this.
constexpr int kLongerThanRuns = 24;

Segments without_short(const Segments& segments) {
  Segments kept{segments.front()};
  for (int i = 1; i < count_of(segments); ++i) {
    if (kept.back().length() < kLongerThanRuns) kept.back().regime = segments[i].regime;
    if (segments[i].length() < kLongerThanRuns) {
      kept.back().end = segments[i].end;
    } else {
      kept.push_back(segments[i]);
    }
  }
  return kept;
}

// Each row counts alike: Student weights would hide the rarer mode, or the noisier stretch.
Residuals plain_residuals(const Partition& partition) {
  Residuals residuals = regression_residuals(partition);
  const Design& design = regression_of(partition.objective()).design;
  for (int t = 0; t < design.rows(); ++t) {
    if (residuals.precision[t] > 0) residuals.precision[t] = design.precision_at(t);
  }
  return residuals;
}

RegressionFit with_part(RegressionFit fit, SharedPart part, const Settings& settings,
                        Monitor& monitor) {
  fit.background.parts.push_back(std::move(part));
  fit.trial = choose_terms(runner_for(*fit.series, fit.background, settings, monitor),
                           fit.trial.partition.size());
  return fit;
}

}  // namespace

std::optional<RegressionFit> with_modes(const RegressionFit& start, Settings settings,
                                        Monitor& monitor) {
  // Beyond its modes, such noise may have outliers too.
  settings.student.reset();
  const Objective& objective = *start.trial.objective;
  // A shift hides the modes of the whole series; a change in their shares, those of its segments.
  std::vector<Segments> views{without_short(start.trial.partition.segments())};
  if (views.front().size() > 1) views.push_back(segments_between({}, objective.rows()));
  std::optional<RegressionFit> best;
  for (const Segments& segments : views) {
    const Partition view(objective, segments);
    const double separation = settings.mixture ? kDistinctIfAsked : kDistinctModes;
    for (const Column& centres : guess_modes(view, separation, start.series->variance_floor)) {
      if (best && Monitor::is_spent()) break;
      RegressionFit fit =
          with_part(start, std::make_shared<Modes>(*start.series, plain_residuals(view), centres),
                    settings, monitor);
      backfit(fit, settings, monitor);
      if (!best || fit.score() > best->score()) best = std::move(fit);
    }
  }
  if (best && start.trial.is_thorough() && best->trial.is_thorough())
    keep_better(best->trial,
                choose_terms(runner_for(*best->series, best->background, settings, monitor)));
  if (!best && settings.mixture)
    best = with_part(start, std::make_shared<Modes>(), settings, monitor);
  return best;
}

std::optional<RegressionFit> with_noise_steps(const RegressionFit& start, const Settings& settings,
                                              Monitor& monitor) {
  Settings unlimited = settings;
  unlimited.shared.clear();
  unlimited.known.clear();
  unlimited.invited.clear();
  unlimited.only_known = false;
  unlimited.n_changes.reset();
  unlimited.max_depth = 30;
  unlimited.max_regimes = start.series->size();
  std::optional<RegressionFit> best;
  // The first fit's false changes take some of the noise, so the steps are found again without
  // them.
  for (int round = 0; round < 2; ++round) {
    const Residuals residuals = plain_residuals((best ? *best : start).trial.partition);
    Series errors = start.trial.design().series();
    errors.value = residuals.value;
    errors.usable = (residuals.precision > 0).cast<double>();
    if (start.trial.design().filters_gaps())
      errors.precision = (residuals.precision > 0).select(residuals.precision, 1);
    errors.regressors.resize(errors.size(), 0);
    errors.jumps.clear();
    const Trial noise = find_noise_regimes(std::move(errors), unlimited, monitor);
    const Partition& steps = noise.partition;
    if (steps.size() == 1) break;
    // Their places, and Schwarz's penalty for each further size.
    const double cost = -steps.log_prior() - noise.log_positions +
                        (steps.counts().regimes - 1) * std::log(steps.objective().rows() / 2.0) / 2;
    RegressionFit fit = with_part(start, std::make_shared<NoiseSteps>(relative_noise(steps), cost),
                                  settings, monitor);
    if (!best || fit.score() > best->score()) best = std::move(fit);
  }
  return best;
}

}  // namespace vsbt
