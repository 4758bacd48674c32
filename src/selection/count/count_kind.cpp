#include "selection/count/count_kind.h"

#include <utility>

#include "background/season/period_search.h"
#include "selection/count/count_candidate.h"
#include "selection/count/count_screen.h"
#include "selection/count/wandering_rate.h"
#include "selection/regression/trial_runner.h"

namespace vsbt {
namespace {

// A straight line that rises by less than a half is all but exponential.
constexpr double kLeastBend = 0.4;
constexpr int kMostBends = 5;
// A period that does not show in so many rows is faint, or slow enough for a wandering rate.
constexpr int kScreenedRows = 1 << 15;
// Over fewer cycles than this, a step can pass for part of a season.
constexpr int kManyCycles = 8;

// On the scale of square roots, where all rows are about equally noisy.
Periods periods_for(const Task& task, const Counts& counts) {
  if (!task.settings.find_periods) return {task.settings.periods, {}};
  const Series roots = task.input.series((counts.value / counts.size).sqrt());
  if (roots.size() > 2 * kScreenedRows) {
    const int first = (roots.size() - kScreenedRows) / 2;
    const Series middle = roots.slice(first, first + kScreenedRows);
    const auto shows_more = [&] {
      return periods_to_try(middle, task.settings, task.monitor).all().size() >
             task.settings.periods.size();
    };
    if (2 * middle.usable_rows() > kScreenedRows && !shows_more())
      return {task.settings.periods, {}};
  }
  return periods_to_try(roots, task.settings, task.monitor);
}

// A trend may take the place of all the cuts or of none, and no small step leads from one to the
// other.
std::optional<CountFit> with_trend(const CountFit& level, double bend, bool demanded) {
  CountFit kept = level;
  kept.add_trend(bend);
  const bool is_short = level.counts().rows() <= kShortSeries;
  if (!is_short && !demanded) {
    kept.hold(level.partition().segments());
    if (kept.score() < level.score()) return std::nullopt;
  }
  kept.settle(level.partition().segments());
  if (kept.partition().size() == 1) return kept;
  CountFit afresh = kept;
  afresh.search();
  return afresh.score() > kept.score() ? afresh : kept;
}

// The best of exponential growth and the powers of a straight line.
std::optional<CountFit> with_best_trend(const CountFit& level, bool demanded) {
  std::optional<CountFit> best = with_trend(level, 0, demanded);
  if (!best) return best;
  double bend = level.multiplier().straight_bend(level.counts(), level.links());
  if (std::abs(bend) < kLeastBend) return best;
  // A step distorts the line, so steeper ones are tried while cuts remain. Each halves the rate at
  // the lower end.
  for (int round = 0; round < kMostBends; ++round, bend = (bend + std::copysign(2, bend)) / 2) {
    std::optional<CountFit> straight = with_trend(level, bend, false);
    if (!straight) break;
    const int segments = straight->partition().size();
    const bool is_done = segments == 1 || (segments >= level.partition().size() &&
                                           straight->score() < level.score());
    if (straight->score() > best->score()) best = std::move(straight);
    if (is_done) break;
  }
  return best;
}

std::vector<CountFit> independent_fits(const Task& task, bool binomial) {
  const Settings& settings = task.settings;
  const auto counts = std::make_shared<const Counts>(task.input, binomial);
  std::vector<CountFit> fits;
  const auto add = [&](const Periods& periods) {
    CountFit level(task, counts, {task.input, periods, settings.keep_periods});
    level.search();
    task.monitor.advance();
    if (!settings.trend.value_or(false)) fits.push_back(level);
    if (!settings.trend.value_or(true)) return;
    if (std::optional<CountFit> sloping = with_best_trend(level, settings.trend.has_value())) {
      fits.push_back(std::move(*sloping));
    }
  };
  const Periods periods = periods_for(task, *counts);
  add(periods);
  const std::vector<double> kept = fits.front().multiplier().periods();
  if (kept.empty() || settings.keep_periods) return fits;
  if (!periods.found.empty() && !periods.given.empty()) add({periods.given, {}});
  if (periods.given.empty() || counts->rows() < kManyCycles * kept.front()) add({});
  return fits;
}

}  // namespace

void offer_counts(const Task& task, Shortlist& shortlist) {
  const CountScreen screen = screen_counts(task);
  if (screen.verdict == Countedness::kNot) return;
  if (screen.verdict == Countedness::kPlainly) shortlist = Shortlist();
  const double log_prior = screen.log_prior;
  const std::optional<bool>& wander = task.settings.wander;
  const std::vector<CountFit> fits = independent_fits(task, screen.binomial);
  const auto worse = [](const CountFit& a, const CountFit& b) { return a.score() < b.score(); };
  const CountFit& best = *std::max_element(fits.begin(), fits.end(), worse);
  const bool wanders = wander ? *wander : may_wander(best);
  for (const CountFit& fit : fits) {
    if (!wander.value_or(false)) shortlist.offer(std::make_shared<CountCandidate>(fit, log_prior));
    // A trend is no rival to a wandering rate unless it helps without one.
    if (wanders && (&fit == &best || &fit == &fits.front())) {
      shortlist.offer(with_wandering_rate(fit, log_prior));
    }
  }
}

}  // namespace vsbt
