#include "selection/regression/term_search.h"

#include <optional>

#include "background/noise/reweigh.h"
#include "background/wander/wander.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

// Eight lags hold a weekly pattern in daily data, or four cycles.
constexpr int kMostOrder = 8;
// The usual rule of thumb for a regression.
constexpr int kRowsPerLag = 15;
// An order that adds nothing may lie below one that does.
constexpr int kOrdersAhead = 3;
constexpr int kManySegments = 24;

// What a search may gain on segments that were found under other terms: a rival's distance, and a
// change that the other terms hid.
double search_margin(const Trial& best) {
  // Among many changes, terms that lose on the same cuts would not win by moving a few.
  if (best.partition.size() > kManySegments) return 0;
  if (!best.objective->is_thorough()) return Shortlist::kWidestGap;
  return Shortlist::kWidestGap + std::log(best.objective->rows()) + best.partition.counts().regimes;
}

// About the most that a segment loses where it is made to hold an abrupt move that a jump explains.
constexpr double kJumpGain = 40;

// Heavy tails this evident need no further search under Gaussian noise.
constexpr double kEvidentTails = 20;

// Gaussian noise can explain an outlier only by giving it a segment about this short.
constexpr int kSuspectLength = 16;
constexpr int kPilots = 3;
constexpr int kRoughCell = 256;
// Together they take an eighth of the series, or this many rows each if that is more.
constexpr int kShortestPilot = 192;

constexpr int kMostCells = 4096;
constexpr int kFewCells = 160;

// Where the searches start.
struct Plan {
  std::vector<int> orders;
  std::vector<bool> trends;
  int cell;
  bool student;  // The noise is known to be heavy-tailed, so Gaussian noise need not be tried.
  bool drifts =
      false;  // A wandering baseline will win, and needs only a rough regression to start from.
};

int highest_order(const Series& series) {
  return std::clamp(series.usable_rows() / kRowsPerLag, std::min(series.usable_rows() / 8, 1),
                    kMostOrder);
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

// A long series takes its plan from a few short stretches, each fitted in full.
Plan pilot_plan(const TrialRunner& runner) {
  Plan plan = full_plan(runner);
  Settings settings = runner.settings();
  settings.start = Start::kSearch;
  settings.known.clear();
  settings.invited.clear();
  settings.only_known = false;
  const int length =
      std::clamp(runner.series().size() / (8 * kPilots), kShortestPilot, kLongestPilot);
  std::vector<double> orders;
  std::vector<double> segments;
  int heavy = 0;
  int sloping = 0;
  double lead_of_wander = 0;
  for (int pilot = 0; pilot < kPilots; ++pilot) {
    const int begin = runner.series().size() / (2 * kPilots) * (2 * pilot + 1) - length / 2;
    const auto part = std::make_shared<const Series>(runner.series().slice(begin, begin + length));
    if (part->usable_rows() < length / 4 + settings.order.value_or(0)) continue;
    const FreshBudget budget(runner.monitor());
    const Trial best = choose_terms(TrialRunner(part, settings, runner.monitor()));
    // Shorter pilots cannot tell a drift from persistence.
    if (length == kLongestPilot && settings.wander != false && settings.varies("level")) {
      Wander wander(part, {0, best.terms().student, Motion::kWalk}, settings, runner.monitor());
      wander.start_from({});
      wander.take_first_look();
      lead_of_wander += wander.score() - best.score;
    }
    orders.push_back(best.terms().order);
    segments.push_back(best.partition.size());
    sloping += static_cast<int>(best.terms().trend);
    heavy += static_cast<int>(best.terms().student);
  }
  if (orders.empty()) return plan;
  plan.orders = {static_cast<int>(median_of(orders))};
  plan.trends = {2 * sloping > count_of(orders)};
  plan.student = plan.student || heavy == kPilots;
  plan.drifts = lead_of_wander > 0;
  const double most_segments = *std::max_element(segments.begin(), segments.end());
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

// Tries the other orders on the best segmentation so far, and searches the most promising. Those
// that were only tried go into `close`.
void climb_orders(const TrialRunner& runner, const Plan& plan, Trial& best,
                  std::vector<Trial>& close) {
  std::vector<int> searched = plan.orders;
  for (int from = -1; from != best.terms().order;) {
    Terms terms = best.terms();
    from = terms.order;
    std::optional<Trial> rival;
    const int highest = highest_order(runner.series());
    for (int order = std::max(from - 1, 0), leader = from;
         order <= std::min(leader + kOrdersAhead, highest); ++order) {
      if (std::count(searched.begin(), searched.end(), order) > 0) continue;
      terms.order = order;
      Trial next = runner.carry_over(terms, best);
      if (next.score > best.score - Shortlist::kWidestGap) close.push_back(next);
      if (rival && next.score <= rival->score) continue;
      if (next.score > best.score) leader = order;
      rival = std::move(next);
    }
    if (!rival || rival->score < best.score - search_margin(best)) return;
    searched.push_back(rival->terms().order);
    keep_better(best, runner.improve(*rival));
    if (best.terms().order == from) return;
    if (!best.objective->is_thorough() && from > 0) {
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

// Sketches every start of the plan, and completes those that could come close. What the most
// promising one gains by being completed shows what the others may.
Trial best_start(const TrialRunner& runner, const Plan& plan) {
  std::vector<Trial> sketches;
  for (const int order : plan.orders) {
    for (const bool trend : plan.trends) {
      // Cells of a few rows say nothing of a slope, and in a short series they cost little.
      const int cell =
          trend && runner.series().size() > kFewCells * plan.cell ? 2 * plan.cell : plan.cell;
      sketches.push_back(runner.sketch({order, trend, plan.student}, cell));
      if (sketches.size() == 1 && is_noiseless(sketches.front()))
        return runner.complete(sketches.front());
    }
  }
  auto simplest = std::make_shared<const Trial>(sketches.front());
  std::stable_sort(sketches.begin(), sketches.end(),
                   [](const Trial& a, const Trial& b) { return a.score > b.score; });
  std::optional<Trial> best;
  double gain = 0;
  for (const Trial& sketch : sketches) {
    const double more_cuts = std::max(
        static_cast<double>(sketch.partition.size()) / sketches.front().partition.size(), 1.0);
    const double jumps = sketch.terms().order > 0 ? kJumpGain * runner.abrupt_moves() : 0;
    const double hope =
        sketch.score + std::min(gain * more_cuts, gain + 3 * sketch.partition.size()) + jumps;
    if (best && hope < best->score - search_margin(*best)) {
      // A term is not kept just because the sketch without it was poor.
      const Terms terms = sketch.terms();
      if (terms.order > best->terms().order || (terms.trend && !best->terms().trend)) continue;
      const Trial carried = runner.carry_over(terms, *best);
      if (carried.score > best->score) keep_better(*best, runner.improve(carried));
      continue;
    }
    Trial next = runner.complete(sketch);
    if (next.terms() == simplest->terms()) {
      if (is_noiseless(next)) return next;
      simplest = std::make_shared<const Trial>(next);
    }
    if (best) {
      keep_better(*best, std::move(next));
    } else {
      gain = std::max(next.score - sketch.score, 0.0);
      best = std::move(next);
    }
  }
  if (runner.is_thorough()) best->simplest = simplest;
  return std::move(*best);
}

void vary_terms(const TrialRunner& runner, const Plan& plan, Trial& best) {
  if (is_noiseless(best)) return;
  if (plan.trends.size() == 1) toggle_trend(runner, best);
  std::vector<Trial> close;
  if (!runner.settings().order) climb_orders(runner, plan, best, close);
  for (Trial& rival : close) keep_better(best, std::move(rival));
  if (!runner.is_thorough()) runner.monitor().advance();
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

Trial choose_terms(const TrialRunner& runner) {
  // Pilots that take up much of the series save nothing.
  const bool needs_pilots = !runner.is_thorough() && !runner.settings().only_known &&
                            runner.series().size() > 2 * kPilots * kShortestPilot;
  Plan plan = needs_pilots ? pilot_plan(runner) : full_plan(runner);
  if (plan.drifts) return runner.sketch({plan.orders.front(), false, plan.student}, kRoughCell);
  Trial best = best_start(runner, plan);
  const bool may_be_heavy = !plan.student && !runner.settings().student && !is_noiseless(best);
  double tails = may_be_heavy ? gain_of_tails(best.partition) : 0;
  if (tails < kEvidentTails + 0.01 * best.partition.size()) {
    const Terms before = best.terms();
    vary_terms(runner, plan, best);
    if (may_be_heavy && !(before == best.terms())) tails = gain_of_tails(best.partition);
  }
  // Cuts that are a row or two off leave tails too, by a little for each.
  const int least = best.partition.size() / 100;
  if (!may_be_heavy || (tails <= least && !has_short_segment(best.partition))) return best;

  // Spikes hide the lags, and leave short segments that no small move takes away.
  Terms terms = best.terms();
  terms.student = plan.student = true;
  plan.trends = {terms.trend};
  if (runner.is_thorough() && terms.order > 1) plan.orders.back() = terms.order;
  Trial heavy = best_start(runner, plan);
  if (runner.is_thorough() && heavy.partition.segments() != best.partition.segments()) {
    const Trial carried = runner.carry_over(terms, best);
    if (carried.score > heavy.score - search_margin(heavy))
      keep_better(heavy, runner.improve(carried));
  }
  if (heavy.score > best.score - 2 * search_margin(best)) vary_terms(runner, plan, heavy);
  keep_better(best, std::move(heavy));
  return best;
}

}  // namespace vsbt
