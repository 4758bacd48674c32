#include "selection/regression/season_search.h"

#include <set>

#include "background/season/first_look.h"
#include "background/season/period_search.h"
#include "background/season/phases.h"
#include "background/season/seasonal_noise.h"
#include "background/season/stuck_runs.h"
#include "base/sizes.h"
#include "selection/regression/regime_season.h"
#include "selection/regression/season_screen.h"
#include "selection/regression/term_search.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

// Over fewer cycles than this, a few changes can pass for a season, and it for them.
constexpr double kSureCycles = 8;
// In log likelihood: what the free choice of a cut's position and a level gains on noise.
constexpr double kChanceGainOfCut = 2;

// A part that costs nothing does nothing.
Background without_idle_parts(Background background) {
  auto& parts = background.parts;
  const auto is_idle = [](const SharedPart& part) { return part->cost() == 0; };
  parts.erase(std::remove_if(parts.begin(), parts.end(), is_idle), parts.end());
  return background;
}

// The log likelihood of the residuals, but for a constant.
double closeness(const RegressionFit& fit) {
  const Column precision = regression_residuals(fit.trial.partition).precision;
  return (precision > 0).select(precision.log(), 0).sum() / (precision > 0).cast<double>().mean() /
         2;
}

// Whether the fit has two cuts in each cycle, less the ends, and none that may be part of a ramp.
bool cuts_each_cycle(const RegressionFit& fit, double period) {
  return !fit.trial.terms().trend &&
         fit.trial.partition.size() >= 2 * (span_of(*fit.series) / period - 1);
}

// Regimes that take turns at nearly even intervals have a period, and a season saves their cuts.
// But it blurs their edges, while cuts in a true cycle would only blur its curve. Regimes that need
// further lags for their closeness follow a curve with them, and have no such edges.
bool is_sharper(const RegressionFit& regimes, const RegressionFit& season) {
  if (regimes.trial.terms().order > std::max(season.trial.terms().order, 1)) return false;
  return closeness(regimes) - closeness(season) > kChanceGainOfCut * regimes.trial.partition.size();
}

// A choice of terms is dear, so each season gets one, and only if it has a chance.
class SeasonSearch {
 public:
  SeasonSearch(std::shared_ptr<const Series> series, const Settings& settings, Monitor& monitor,
               Background base)
      : series_(std::move(series)),
        settings_(settings),
        monitor_(monitor),
        base_(std::move(base)) {}

  std::vector<RegressionFit> run() {
    const Periods periods = fit_first();
    try_stuck_runs(periods);
    if (!settings_.keep_periods) try_fewer_periods(periods);
    try_steady_noise();
    std::vector<double> candidates = best().background.periods();
    candidates.insert(candidates.end(), periods.given.begin(), periods.given.end());
    for (const double period : std::set<double>(candidates.begin(), candidates.end())) {
      if (auto fit = with_regime_season(best(), *series_, period, settings_, monitor_)) {
        add(std::move(*fit));
      }
    }
    return std::move(fits_);
  }

  RegressionFit follow(const RegressionFit& guide) {
    RegressionFit fit{series_, {}, guide.trial, {}};
    const Periods periods =
        guide.background.parts.empty() ? Periods() : periods_to_try(*series_, settings_, monitor_);
    if (periods.all().empty()) {
      fit.trial = runner({}).refit(guide.trial);
    } else {
      fit.first_slopes = slopes_ = first_slopes(*series_, periods, monitor_);
      fit.background = first_background(periods);
      fit.trial = runner(without_idle_parts(fit.background)).hold(guide.trial);
      backfit(fit, settings_, monitor_);
      fit.background = without_idle_parts(fit.background);
    }
    return fit;
  }

 private:
  const RegressionFit& best() const { return fits_.front(); }
  int segments_so_far() const { return fits_.empty() ? 1 : best().trial.partition.size(); }
  bool is_thorough() const { return affords_thorough(series_->size(), segments_so_far()); }

  TrialRunner runner(const Background& background) const {
    if (background.parts.empty()) return {series_, settings_, monitor_};
    return runner_for(*series_, background, settings_, monitor_);
  }

  void add(RegressionFit fit) {
    fit.first_slopes = slopes_;
    const auto worse = [&fit](const RegressionFit& other) { return other.score() < fit.score(); };
    fits_.insert(std::find_if(fits_.begin(), fits_.end(), worse), std::move(fit));
    while (fits_.back().score() < best().score() - Shortlist::kWidestGap) fits_.pop_back();
  }

  // What a search may yet gain on the segments of another model: a regime and its two cuts.
  double margin() const { return Shortlist::kWidestGap + 3 * std::log(series_->size()); }

  // Most series have no season, so a spare thread need not wait to hear so.
  Periods fit_first() {
    std::optional<RegressionFit> bare;
    std::optional<JobAhead> ahead(std::in_place, monitor_, [&] { bare = with_periods({}); });
    Periods periods = periods_to_try(*series_, settings_, monitor_);
    slopes_ = first_slopes(*series_, periods, monitor_);
    if (starts_with_turns(periods)) periods.found.clear();
    if (periods.all().empty()) ahead->finish();
    ahead.reset();
    add(periods.all().empty() ? std::move(*bare) : with_periods(periods));
    return periods;
  }

  // The first season is that of what the regressors leave, in the rows that are not stuck.
  Background first_background(const Periods& periods) const {
    if (series_->regressors.cols() == 0 && base_.stuck.empty())
      return first_season(*series_, periods, settings_.keep_periods, monitor_);
    Series rest = without_runs(*series_, base_.stuck);
    if (slopes_.size() > 0) rest.subtract(rest.regressors.lazyProduct(slopes_));
    rest.regressors.resize(rest.size(), 0);
    Background background = base_;
    for (SharedPart& part : first_season(rest, periods, settings_.keep_periods, monitor_).parts)
      background.parts.push_back(std::move(part));
    return background;
  }

  RegressionFit with_periods(const Periods& periods) const {
    if (periods.all().empty())
      return {series_, base_, choose_terms(runner(base_), segments_so_far()), {}};
    Background first = first_background(periods);
    RegressionFit fit{
        series_, first, choose_terms(runner(without_idle_parts(first)), segments_so_far()), {}};
    if (first.periods().empty()) {
      // The regimes may show what the running mean did not.
      first.refit(*series_, regression_residuals(fit.trial.partition), monitor_);
      if (first.periods().empty()) return {series_, base_, std::move(fit.trial), {}};
    }
    const Trial before = fit.trial;
    backfit(fit, settings_, monitor_);
    fit.background = without_idle_parts(fit.background);
    review_terms(fit, before, first.periods().size() != fit.background.periods().size());
    return fit;
  }

  // The terms were chosen under a first estimate of the season. They are chosen again only if the
  // final one changes the picture.
  void review_terms(RegressionFit& fit, const Trial& before, bool has_other_periods) const {
    const TrialRunner under_season = runner(fit.background);
    const Terms terms = fit.trial.terms();
    for (const auto& rival : before.rivals) keep_better(fit.trial, under_season.refit(*rival));
    for (const int order : {0, terms.order - 1, terms.order + 1}) {
      if (settings_.order || order < 0 || order == terms.order ||
          order > terms.order + (terms.order == 0))
        continue;
      Terms other = terms;
      other.order = order;
      keep_better(fit.trial, under_season.carry_over(other, fit.trial));
    }
    const bool moved = has_other_periods || !(fit.trial.terms() == terms) ||
                       fit.trial.partition.size() != before.partition.size();
    if (!moved || !fit.trial.is_thorough()) return;
    keep_better(fit.trial, choose_terms(under_season));
  }

  // A long series shows in its first cycles whether regimes are behind the periods that were found.
  bool starts_with_turns(const Periods& periods) const {
    if (periods.found.empty() || is_thorough()) return false;
    const double longest = *std::max_element(periods.found.begin(), periods.found.end());
    const int rows = static_cast<int>(std::max<double>(kLongestPilot, kSureCycles * longest));
    if (series_->first + 2 * rows > series_->size()) return false;
    const auto head =
        std::make_shared<const Series>(series_->slice(series_->first, series_->first + rows));
    if (head->usable_rows() < rows / 4 + settings_.order.value_or(0)) return false;
    Settings settings = settings_;
    settings.start = Start::kSearch;
    settings.known.clear();
    settings.invited.clear();
    const OwnBudget budget(kFromNothing, rows);
    SeasonSearch search(head, settings, monitor_, base_);
    search.slopes_ = slopes_;
    const RegressionFit regimes = search.with_periods({periods.given, {}});
    if (!cuts_each_cycle(regimes, longest)) return false;
    const RegressionFit season = search.with_periods(periods);
    return regimes.score() > season.score() || is_sharper(regimes, season);
  }

  // If they do better without the season, all later fits leave it out there.
  void try_stuck_runs(const Periods& periods) {
    if (periods.all().empty()) return;
    base_.stuck = stuck_runs(*series_, periods.all(), cuts_of(best().trial.partition.segments()));
    if (base_.stuck.empty()) return;
    // With no season either way, the fit would be the same.
    if (!best().background.periods().empty() || !first_background(periods).periods().empty())
      add(with_periods(periods));
    base_.stuck = best().background.stuck;
  }

  void try_fewer_periods(const Periods& periods) {
    const double cycle = std::min<double>(span_of(*series_), series_->size()) / kSureCycles;
    Periods sure;
    bool is_in_question = false;
    for (const double period : best().background.periods()) {
      const bool given = std::count(periods.given.begin(), periods.given.end(), period) > 0;
      if (is_thorough() ? given && period <= cycle : given || period <= cycle / kSureCycles) {
        (given ? sure.given : sure.found).push_back(period);
      } else {
        is_in_question = true;
      }
    }
    if (is_in_question) {
      RegressionFit rival = with_periods(sure);
      const auto is_cut = [&rival](double period) { return cuts_each_cycle(rival, period); };
      if (std::any_of(periods.found.begin(), periods.found.end(), is_cut) &&
          is_sharper(rival, best()))
        fits_.clear();
      add(std::move(rival));
    }
    if (best().background.parts.size() == base_.parts.size()) return;
    const RegressionFit fit = best();
    if (!sure.all().empty()) try_no_season(fit);
    // A true season may lie beside the changes that pass for a longer one.
    const Periods shorter = without_longest(periods, fit.background.periods());
    const std::optional<Series> series = with_fewer_waves(fit, shorter.all());
    if (series && cuts_may_replace_season(fit, *series, best().score())) add(with_periods(shorter));
  }

  void try_no_season(const RegressionFit& fit) {
    const TrialRunner plain = runner(base_);
    if (plain.carry_over(fit.trial.terms(), fit.trial).score > fit.score() - margin() ||
        cuts_may_replace_season(fit, plain.series(), fit.score()))
      add(with_periods({}));
  }

  void try_steady_noise() {
    const SeasonalNoise* noise = best().background.find<SeasonalNoise>();
    if (noise == nullptr) return;
    RegressionFit fit = best();
    auto& parts = fit.background.parts;
    parts.erase(std::find_if(parts.begin(), parts.end(),
                             [noise](const SharedPart& part) { return part.get() == noise; }));
    const TrialRunner steady = runner(fit.background);
    // Over many cycles, no few cuts make up for what the same segments lose.
    const std::vector<double> periods = best().background.periods();
    const auto is_sure = [&](double period) { return kSureCycles * period < span_of(*series_); };
    if (std::all_of(periods.begin(), periods.end(), is_sure) &&
        steady.hold(fit.trial).score < fit.score() - 2 * margin())
      return;
    fit.trial = choose_terms(steady, segments_so_far());
    add(std::move(fit));
  }

  std::shared_ptr<const Series> series_;
  const Settings& settings_;
  Monitor& monitor_;
  Background base_;
  Vector slopes_;
  std::vector<RegressionFit> fits_;  // The best first.
};

}  // namespace

std::vector<RegressionFit> choose_season(const std::shared_ptr<const Series>& series,
                                         const Settings& settings, Monitor& monitor,
                                         const Background& base) {
  return SeasonSearch(series, settings, monitor, base).run();
}

RegressionFit follow_season(const RegressionFit& guide, const std::shared_ptr<const Series>& series,
                            const Settings& settings, Monitor& monitor) {
  return SeasonSearch(series, settings, monitor, {}).follow(guide);
}

}  // namespace vsbt
