#include "selection/regression/starts.h"

#include <utility>

#include "base/sizes.h"
#include "selection/regression/term_search.h"
#include "selection/shortlist.h"

namespace vsbt {
namespace {

constexpr int kFewCells = 160;

// About the most that a segment loses where it is made to hold an abrupt move that a jump explains.
constexpr double kJumpGain = 40;

}  // namespace

double search_margin(const Trial& best) {
  // Among many changes, terms that lose on the same cuts would not win by moving a few.
  if (are_many(best.partition.size())) return 0;
  if (!best.is_thorough()) return Shortlist::kWidestGap;
  return Shortlist::kWidestGap + std::log(best.objective->rows()) + best.partition.counts().regimes;
}

Starts::Starts(const TrialRunner& runner, const Plan& plan)
    : runner_(runner), sketches_(sketch_all(plan)), leader_(complete(sketches_.front())) {}

std::vector<Trial> Starts::sketch_all(const Plan& plan) {
  std::vector<Trial> sketches;
  for (const int order : plan.orders) {
    for (const bool trend : plan.trends) {
      // Cells of a few rows say nothing of a slope, and in a short series they cost little.
      const int cell =
          trend && runner_.series().size() > kFewCells * plan.cell ? 2 * plan.cell : plan.cell;
      sketches.push_back(runner_.sketch({order, trend, plan.student}, cell));
      if (sketches.size() == 1 && is_noiseless(sketches.front())) return sketches;
    }
  }
  simplest_ = std::make_shared<const Trial>(sketches.front());
  std::stable_sort(sketches.begin(), sketches.end(),
                   [](const Trial& a, const Trial& b) { return a.score > b.score; });
  return sketches;
}

Trial Starts::complete(const Trial& sketch) {
  Trial trial = runner_.complete(sketch);
  if (simplest_ && trial.terms() == simplest_->terms())
    simplest_ = std::make_shared<const Trial>(trial);
  return trial;
}

bool Starts::is_exact(const Trial& trial) const {
  return !simplest_ || (trial.terms() == simplest_->terms() && is_noiseless(trial));
}

double Starts::hope_of(const Trial& sketch) const {
  const Trial& first = sketches_.front();
  const double gain = std::max(leader_.score - first.score, 0.0);
  const double more_cuts =
      std::max(static_cast<double>(sketch.partition.size()) / first.partition.size(), 1.0);
  const double jumps = sketch.terms().order > 0 ? kJumpGain * runner_.abrupt_moves() : 0;
  return sketch.score + std::min(gain * more_cuts, gain + 3 * sketch.partition.size()) + jumps;
}

Trial Starts::best() {
  Trial best = leader_;
  if (is_exact(best)) return best;
  for (auto sketch = sketches_.begin() + 1; sketch != sketches_.end(); ++sketch) {
    const Terms terms = sketch->terms();
    if (hope_of(*sketch) >= best.score - search_margin(best)) {
      Trial next = complete(*sketch);
      if (is_exact(next)) return next;
      keep_better(best, std::move(next));
    } else if (terms.order <= best.terms().order && (!terms.trend || best.terms().trend)) {
      // A term is not kept just because the sketch without it was poor.
      const Trial carried = runner_.carry_over(terms, best);
      if (carried.score > best.score) keep_better(best, runner_.improve(carried));
    }
  }
  if (best.is_thorough()) best.simplest = simplest_;
  return best;
}

}  // namespace vsbt
