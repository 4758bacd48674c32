#include "selection/kinds.h"

#include "background/season/stairs.h"
#include "search/number.h"
#include "selection/plan.h"
#include "selection/regression/log_scale.h"

namespace vsbt {
namespace {

// The values on a scale where the terms of this family add.
Series on_scale_of(const Record& family, const Input& input) {
  if (family == Record("continuous")) return input.standardised();
  if (family == Record("log")) return log_series(input);
  const Column counts = input.as_recorded().values.col(0).array() + 0.5;
  if (input.trials.size() > 0) return input.series((counts / (input.trials + 1 - counts)).log());
  return input.series((input.exposure.size() > 0 ? counts / input.exposure : counts).log());
}

std::optional<Stairs> stairs_behind(const Candidate& best, const Task& task) {
  const Settings& settings = task.settings;
  if (task.input.columns() > 1 || settings.keep_periods || settings.only_known ||
      settings.trend == true || !settings.varies("level"))
    return std::nullopt;
  Record terms = best.terms();
  const Column& season = terms["season"].numbers();
  if (season.size() == 0) return std::nullopt;
  return find_stairs(on_scale_of(terms["family"], task.input),
                     {season.data(), season.data() + season.size()}, task.monitor);
}

}  // namespace

// Steps that passed for a season have paid for their places through its period. If most of them
// are not found even so, the season stays.
Shortlist weigh_models(const Task& task) {
  Shortlist shortlist = follow_plan(task);
  if (shortlist.empty() && task.settings.switching == true) {
    Settings settings = task.settings;
    settings.switching = false;
    return weigh_models({task.input, settings, task.monitor});
  }
  if (task.settings.n_changes) {
    if (!shortlist.empty()) return shortlist;
    return follow_plan({task.input, without_number(task.settings), task.monitor});
  }
  const std::optional<Stairs> stairs = stairs_behind(*shortlist.entries().front(), task);
  const int most = std::min(task.settings.max_segments(), task.settings.max_regimes);
  if (!stairs || count_of(stairs->cuts) >= most) return shortlist;
  Settings settings = task.settings;
  settings.periods = stairs->other_periods;
  settings.guess_periods = settings.find_periods = false;
  if (settings.start == Start::kSearch) {
    settings.start = Start::kGiven;
    settings.start_cuts = stairs->cuts;
  }
  settings.invited.clear();
  std::set_union(task.settings.invited.begin(), task.settings.invited.end(), stairs->cuts.begin(),
                 stairs->cuts.end(), std::back_inserter(settings.invited));
  Shortlist steps = follow_plan({task.input, settings, task.monitor});
  const bool are_found =
      2 * steps.entries().front()->partition().size() > count_of(stairs->cuts) + 2;
  return are_found ? steps : shortlist;
}

}  // namespace vsbt
