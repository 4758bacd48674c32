#include "selection/regression/regression_kind.h"

#include <functional>
#include <utility>

#include "background/noise/level_noise.h"
#include "background/noise/skew.h"
#include "base/sizes.h"
#include "regimes/regression/variance_floor.h"
#include "selection/bends/bent_fit.h"
#include "selection/count/count_screen.h"
#include "selection/gradual/gradual_kind.h"
#include "selection/regression/error_lags.h"
#include "selection/regression/log_scale.h"
#include "selection/regression/noise_search.h"
#include "selection/regression/regression_candidate.h"
#include "selection/regression/season_search.h"
#include "selection/regression/shared_forms.h"

namespace vsbt {
namespace {

constexpr int kFewSegments = 8;

// A gain for each row, even with a variance for each stretch, that regimes seldom make up.
constexpr double kDecisiveScreen = 0.02;

using Chooser = std::function<std::vector<RegressionFit>(const Settings&)>;

// Under skewed noise, cuts are dearer: see skew.h.
std::vector<RegressionFit> choose_warily(const std::shared_ptr<const Series>& series,
                                         Settings settings, const Chooser& choose,
                                         Monitor& monitor) {
  // Student noise would take the usual value for all there is, and each spell for a change.
  if (!settings.student && is_intermittent(*series)) {
    settings.student = false;
    Settings uncut = settings;
    uncut.only_known = true;
    settings.cut_cost =
        tail_inflation(choose_season(series, uncut, monitor).front().trial.partition);
    return choose(settings);
  }
  std::vector<RegressionFit> fits = choose(settings);
  RegressionFit& best = fits.front();
  const int segments = best.trial.partition.size();
  if (segments > 1 && !settings.only_known)
    settings.cut_cost = skew_inflation(best.trial.partition);
  if (settings.cut_cost == 1) return fits;
  // Many cuts that mostly stay leave the choice of terms as it was.
  if (segments > kFewSegments) {
    const SharedObjective dearer = reshared(best.trial.partition, settings);
    const Trial start(dearer, Partition(*dearer, best.trial.partition.segments()), 0);
    best.trial = runner_for(*best.series, best.background, settings, monitor).improve(start);
    if (2 * best.trial.partition.size() > segments) return {best};
  }
  fits.clear();
  return choose(settings);
}

void offer_with_rivals(RegressionFit fit, Shortlist& shortlist) {
  for (const auto& rival : std::exchange(fit.trial.rivals, {})) {
    RegressionFit other = fit;
    other.trial = *rival;
    shortlist.offer(std::make_shared<RegressionCandidate>(std::move(other)));
  }
  shortlist.offer(std::make_shared<RegressionCandidate>(std::move(fit)));
}

// Keeps the best first.
void add(std::vector<RegressionFit>& fits, std::optional<RegressionFit> fit) {
  if (!fit) return;
  const bool leads = fits.empty() || fit->score() > fits.front().score();
  fits.insert(leads ? fits.begin() : fits.end(), std::move(*fit));
}

// Every kind of model, from the regressions that were chosen on one scale.
void offer_kinds(std::vector<RegressionFit> fits, const std::shared_ptr<const Series>& series,
                 const Task& task, Shortlist& shortlist) {
  const std::optional<RegressionFit> on_errors =
      with_error_lags(fits.front(), series, task.monitor);
  if (on_errors && task.settings.error_lags == true) fits.clear();
  add(fits, on_errors);
  const RegressionFit plain = fits.front();
  const Settings& settings = plain.trial.objective->settings;
  const bool may_be_steady = settings.wander != true;
  const bool may_hand_over = may_be_steady && settings.mixture != true;
  if (settings.bends == true) return offer_bends(plain, series, shortlist);
  if (may_hand_over && impose_handovers(plain, shortlist)) return;
  if (settings.mixture == true) fits.clear();
  const std::optional<RegressionFit> stepped = with_noise_steps(plain, settings, task.monitor);
  const bool has_steps = stepped && stepped->score() > plain.score();
  if (settings.mixture != true) add(fits, stepped);
  // A noisier stretch falls into the outer modes more often, which would bring its change back.
  if (settings.mixture == true || !has_steps) add(fits, with_modes(plain, settings, task.monitor));
  if (may_be_steady) {
    for (const RegressionFit& fit : fits) offer_with_rivals(fit, shortlist);
    offer_shared_forms(fits.front(), shortlist);
  }
  offer_bends_and_wanders(plain, fits.front(), series, shortlist);
  if (may_hand_over) offer_handovers(plain, shortlist);
}

// Otherwise a plain regression may be no answer at all.
bool leaves_kind_open(const Settings& settings) {
  return !settings.keeps_values && !settings.only_known && settings.wander != true &&
         settings.bends != true && settings.mixture != true && settings.error_lags != true;
}

// Whoever names the noise, or gives it a prior, has said what it is like.
bool leaves_noise_open(const Settings& settings) {
  return !settings.keeps_values && !settings.regime_prior.is_given() &&
         (settings.only_known || !settings.mixture);
}

// Fits one scale after another, each with a budget. Scales that come close cut a series much alike,
// so where the last left nothing to spare, the next starts from the best regression so far.
class Scales {
 public:
  Scales(const Task& task, Shortlist& shortlist) : task_(task), shortlist_(shortlist) {}

  bool has_spare() const { return has_spare_; }

  void offer(Series values) {
    const FreshBudget budget(task_.monitor);
    const auto series = std::make_shared<Series>(std::move(values));
    series->variance_floor = variance_floor(*series);
    if (leader_ && !has_spare_ && does_no_better(series)) return;
    const auto afresh = [&](const Settings& settings) {
      return choose_season(series, settings, task_.monitor);
    };
    std::vector<RegressionFit> fits = choose_warily(series, task_.settings, afresh, task_.monitor);
    const RegressionFit& plain = fits.front();
    // Parts are fitted to one scale, and are no guide to another.
    const bool is_bare = plain.background.parts.empty() && plain.regime_periods.empty();
    if (is_bare && leaves_kind_open(task_.settings) && (!leader_ || plain.score() > leader_->score))
      leader_ = plain.trial;
    offer_kinds(std::move(fits), series, task_, shortlist_);
    has_spare_ = task_.monitor.is_thorough(task_.input.rows());
  }

 private:
  // A scale that does no better for regimes would do no better for a drift or a mixture. It is
  // offered as it stands. Searching on gains up to one for each segment on any scale.
  bool does_no_better(const std::shared_ptr<const Series>& series) {
    const FreshBudget budget(task_.monitor);
    const auto from_leader = [&](const Settings& settings) -> std::vector<RegressionFit> {
      return {{series, {}, TrialRunner(series, settings, task_.monitor).refit(*leader_), {}}};
    };
    const RegressionFit fit = choose_warily(series, task_.settings, from_leader, task_.monitor)[0];
    if (fit.score() > leader_->score + Shortlist::kWidestGap + leader_->partition.size())
      return false;
    offer_with_rivals(fit, shortlist_);
    offer_handovers(fit, shortlist_);
    return true;
  }

  const Task& task_;
  Shortlist& shortlist_;
  bool has_spare_ = false;
  std::optional<Trial> leader_;
};

}  // namespace

void offer_regressions(const Task& task, Shortlist& shortlist) {
  const Settings& settings = task.settings;
  if (task.input.columns() > 1 || counts_are_plain(task)) return;
  const bool on_values = settings.offers("continuous");
  if (!on_values && !settings.offers("log")) return;
  LogScreen logs = on_values ? LogScreen() : LogScreen{kInfinity, kInfinity};
  if (on_values && settings.offers("log")) logs = screen_log_scale(task.input);
  // A scale that the screen puts far behind is fitted only if the one before left enough for that.
  const double decisive = kDecisiveScreen * task.input.rows();
  Scales scales(task, shortlist);
  const auto offer_logs = [&] {
    if (std::max(logs.overall, logs.local) <= kLeastLogScreen) return;
    Series series = log_series(task.input);
    if (on_values) series.log_constant -= kLogScaleCost;
    scales.offer(std::move(series));
  };
  const bool logs_lead = !settings.keeps_values && logs.local > std::max(decisive, kLeastLogScreen);
  // The likelier goes first, so that the other is soon seen to lose.
  const bool logs_first = logs_lead || (is_long(task.input.rows()) && logs.overall > decisive &&
                                        logs.local > kLeastLogScreen);
  if (logs_first) offer_logs();
  if (on_values && (!logs_lead || scales.has_spare())) {
    Series values = task.input.standardised();
    const std::optional<LevelNoise> follows =
        leaves_noise_open(settings) ? find_level_noise(values) : std::nullopt;
    if (follows) scales.offer(with_level_noise(values, follows->law));
    if (!follows || follows->gain < decisive || scales.has_spare()) scales.offer(std::move(values));
  }
  if (!logs_first) offer_logs();
}

}  // namespace vsbt
