#include "selection/regression/term_search.h"

#include <optional>

#include "background/noise/reweigh.h"
#include "background/wander/wander.h"
#include "base/sizes.h"
#include "selection/regression/starts.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

// Eight lags hold a weekly pattern in daily data, or four cycles.
constexpr int kMostOrder = 8;
// The usual rule of thumb for a regression.
constexpr int kRowsPerLag = 15;
// An order that adds nothing may lie below one that does.
constexpr int kOrdersAhead = 3;

// Heavy tails this evident need no further search under Gaussian noise.
constexpr double kEvidentTails = 20;

// Gaussian noise can explain an outlier only by giving it a segment about this short.
constexpr int kSuspectLength = 16;
constexpr int kRoughCell = 256;
// Fewer rows do not tell lags from changes.
constexpr int kShortestPilot = 192;

constexpr int kMostCells = 4096;

int highest_order(const Series& series) {
  return std::clamp(series.usable_rows() / kRowsPerLag, std::min(series.usable_rows() / 8, 1),
                    kMostOrder);
}

// The many cuts of one choice of terms do not count against another, which may need none of them.
bool affords_fresh_starts(const TrialRunner& runner) {
  return affords_thorough(runner.series().size(), 1);
}

Plan full_plan(const TrialRunner& runner) {
  const Settings& settings = runner.settings();
  Plan plan{{settings.order.value_or(0)},
            {settings.trend.value_or(false)},
            default_cell(runner.series().size()),
            settings.student.value_or(false)};
  if (!settings.trend) plan.trends.push_back(true);
  // Order 0 sees changes as changes, and order 1 sees them as persistence. Neither search can
  // reach the other's answer by small steps.
  if (!settings.order && highest_order(runner.series()) > 0) plan.orders.push_back(1);
  return plan;
}

struct Pilot {
  Terms terms;
  int segments;
  double lead_of_wander = 0;
};

std::optional<Pilot> fit_pilot(const TrialRunner& runner, int length, int place) {
  Settings settings = runner.settings();
  settings.start = Start::kSearch;
  settings.known.clear();
  settings.invited.clear();
  settings.only_known = false;
  settings.n_changes.reset();
  const int begin = pilot_begin(runner.series().size(), length, place);
  const auto part = std::make_shared<const Series>(runner.series().slice(begin, begin + length));
  if (part->usable_rows() < length / 4 + settings.order.value_or(0)) return std::nullopt;
  const OwnBudget budget(kFromNothing, length);
  const Trial best = choose_terms(TrialRunner(part, settings, runner.monitor()));
  Pilot pilot{best.terms(), best.partition.size()};
  // Shorter pilots cannot tell a drift from persistence.
  if (length == kLongestPilot && settings.wander != false && settings.varies("level")) {
    Wander wander(part, {0, best.terms().student, Motion::kWalk}, settings, runner.monitor());
    wander.start_from({});
    wander.take_first_look();
    pilot.lead_of_wander = wander.score() - best.score;
  }
  return pilot;
}

// A long series takes its plan from a few short stretches, each fitted in full.
Plan pilot_plan(const TrialRunner& runner) {
  Plan plan = full_plan(runner);
  const int length =
      std::clamp(pilot_length(runner.series().size()), kShortestPilot, kLongestPilot);
  std::vector<std::optional<Pilot>> pilots(kPilots);
  runner.monitor().each_at_once(kPilots, [&](int i) { pilots[i] = fit_pilot(runner, length, i); });
  std::vector<double> orders;
  double most_segments = 0;
  int heavy = 0;
  int sloping = 0;
  double lead_of_wander = 0;
  for (const std::optional<Pilot>& pilot : pilots) {
    if (!pilot) continue;
    orders.push_back(pilot->terms.order);
    most_segments = std::max<double>(most_segments, pilot->segments);
    sloping += static_cast<int>(pilot->terms.trend);
    heavy += static_cast<int>(pilot->terms.student);
    lead_of_wander += pilot->lead_of_wander;
  }
  if (orders.empty()) return plan;
  plan.orders = {static_cast<int>(median_of(orders))};
  plan.trends = {2 * sloping > count_of(orders)};
  plan.student = plan.student || heavy == kPilots;
  plan.drifts = lead_of_wander > 0;
  while (plan.cell > default_cell(0) && 8 * plan.cell * most_segments > length) plan.cell /= 2;
  return plan;
}

void toggle_trend(const TrialRunner& runner, Trial& best) {
  if (runner.settings().trend) return;
  Terms terms = best.terms();
  terms.trend = !terms.trend;
  const Trial carried = runner.carry_over(terms, best);
  if (carried.score > best.score - search_margin(best)) keep_better(best, runner.improve(carried));
}

// The segments of `best` under each order from `lowest` to `highest` that has not been searched.
std::vector<std::optional<Trial>> under_orders(const TrialRunner& runner, const Trial& best,
                                               int lowest, int highest,
                                               const std::vector<int>& searched) {
  std::vector<std::optional<Trial>> trials(highest - lowest + 1);
  runner.monitor().each_at_once(count_of(trials), [&](int i) {
    Terms terms = best.terms();
    terms.order = lowest + i;
    if (std::count(searched.begin(), searched.end(), terms.order) == 0)
      trials[i] = runner.carry_over(terms, best);
  });
  return trials;
}

// Tries the other orders on the best segmentation so far, and searches the most promising. Those
// that were only tried go into `close`.
void climb_orders(const TrialRunner& runner, const Plan& plan, Trial& best,
                  std::vector<Trial>& close) {
  std::vector<int> searched = plan.orders;
  for (int from = -1; from != best.terms().order;) {
    from = best.terms().order;
    std::optional<Trial> rival;
    for (int lowest = std::max(from - 1, 0), leader = from;;) {
      const int highest = std::min(leader + kOrdersAhead, highest_order(runner.series()));
      if (lowest > highest) break;
      for (std::optional<Trial>& next : under_orders(runner, best, lowest, highest, searched)) {
        if (!next) continue;
        if (next->score > best.score - Shortlist::kWidestGap) close.push_back(*next);
        if (rival && next->score <= rival->score) continue;
        if (next->score > best.score) leader = next->terms().order;
        rival = std::move(next);
      }
      lowest = highest + 1;
    }
    if (!rival || rival->score < best.score - search_margin(best)) return;
    searched.push_back(rival->terms().order);
    keep_better(best, runner.improve(*rival));
    if (best.terms().order == from) return;
    if (!affords_fresh_starts(runner) && from > 0) {
      toggle_trend(runner, best);
      continue;
    }
    // The cuts came from other terms. A sketch with about as many would only find them again.
    const Trial fresh = runner.sketch(best.terms(), plan.cell);
    const double hope =
        fresh.score + best.log_positions + fresh.partition.size() + Shortlist::kWidestGap;
    if (hope > best.score) keep_better(best, runner.complete(fresh));
    toggle_trend(runner, best);
  }
}

void vary_terms(const TrialRunner& runner, const Plan& plan, Trial& best) {
  if (is_noiseless(best)) return;
  if (plan.trends.size() == 1) toggle_trend(runner, best);
  std::vector<Trial> close;
  if (!runner.settings().order) climb_orders(runner, plan, best, close);
  for (Trial& rival : close) keep_better(best, std::move(rival));
  if (!best.is_thorough()) runner.monitor().advance();
}

// The log evidence for Student noise over Gaussian, as far as the residuals show it.
double gain_of_tails(const Partition& gaussian) {
  const StudentShape shape = residual_shape(gaussian);
  return shape.gain + shape.log_prior;
}

bool has_short_segment(const Partition& partition) {
  const auto is_short = [](const Segment& segment) { return segment.length() < kSuspectLength; };
  // Of many true segments, a few are short.
  return std::count_if(partition.segments().begin(), partition.segments().end(), is_short) >
         partition.size() / 100;
}

bool are_evident(double tails, const Trial& gaussian) {
  return tails >= kEvidentTails + 0.01 * gaussian.partition.size();
}

bool may_be_heavy(const TrialRunner& runner, const Plan& plan, const Trial& trial) {
  return !plan.student && !runner.settings().student && !is_noiseless(trial);
}

// Spikes hide the lags, and leave short segments that no small move takes away, so the search
// starts again.
Trial with_heavy_tails(const TrialRunner& runner, Plan plan, const Trial& gaussian) {
  Terms terms = gaussian.terms();
  terms.student = plan.student = true;
  plan.trends = {terms.trend};
  if (affords_fresh_starts(runner) && terms.order > 1) plan.orders.back() = terms.order;
  Trial heavy = Starts(runner, plan).best();
  if (gaussian.is_thorough() && heavy.partition.segments() != gaussian.partition.segments()) {
    const Trial carried = runner.carry_over(terms, gaussian);
    if (carried.score > heavy.score - search_margin(heavy))
      keep_better(heavy, runner.improve(carried));
  }
  if (heavy.score > gaussian.score - 2 * search_margin(gaussian)) vary_terms(runner, plan, heavy);
  return heavy;
}

}  // namespace

bool is_noiseless(const Trial& trial) {
  const Column& value = trial.design().series().value;
  const std::vector<bool>& observed = trial.design().series().observed;
  for (const Segment& segment : trial.partition.segments()) {
    for (int t = segment.begin; t < segment.end; ++t) {
      if (observed[t] && value[t] != value[segment.end - 1]) return false;
    }
  }
  return trial.design().series().usable_rows() >= 3 * trial.partition.size();
}

int default_cell(int rows) {
  int cell = 4;
  while (cell < 32 && rows / cell >= kMostCells) cell *= 2;
  return cell;
}

Trial choose_terms(const TrialRunner& runner, int segments) {
  // Pilots that take up much of the series save nothing.
  const bool needs_pilots = !affords_thorough(runner.series().size(), segments) &&
                            !runner.settings().only_known &&
                            runner.series().size() > 2 * kPilots * kShortestPilot;
  const Plan plan = needs_pilots ? pilot_plan(runner) : full_plan(runner);
  if (plan.drifts) return runner.sketch({plan.orders.front(), false, plan.student}, kRoughCell);
  std::optional<Starts> starts(std::in_place, runner, plan);
  const Trial& leader = starts->leader();
  std::optional<Trial> heavy;
  if (starts->has_others() && leader.terms().is_level() && may_be_heavy(runner, plan, leader) &&
      are_evident(gain_of_tails(leader.partition), leader)) {
    heavy = with_heavy_tails(runner, plan, leader);
    // Lags or a trend that do nothing under heavy tails will not make up for the lack of those.
    const double far_ahead = leader.score + kEvidentTails + leader.partition.size();
    if (heavy->terms().is_level() && heavy->score > far_ahead) return std::move(*heavy);
  }
  Trial best = starts->best();
  starts.reset();  // Each sketch holds sums over the whole series.
  const bool is_open = may_be_heavy(runner, plan, best);
  double tails = is_open ? gain_of_tails(best.partition) : 0;
  if (!are_evident(tails, best)) {
    const Terms before = best.terms();
    vary_terms(runner, plan, best);
    if (is_open && !(before == best.terms())) tails = gain_of_tails(best.partition);
  }
  // Cuts that are a row or two off leave tails too, by a little for each.
  const int least = best.partition.size() / 100;
  if (!is_open || (tails <= least && !has_short_segment(best.partition))) return best;
  if (!heavy || !best.terms().is_level()) heavy = with_heavy_tails(runner, plan, best);
  keep_better(best, std::move(*heavy));
  return best;
}

}  // namespace vsbt
