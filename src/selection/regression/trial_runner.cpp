#include "selection/regression/trial_runner.h"

#include "background/noise/first_weights.h"
#include "background/noise/gap_filter.h"
#include "background/noise/jumps.h"
#include "background/noise/reweigh.h"
#include "base/sizes.h"
#include "posterior/cut_location.h"
#include "search/known_cuts.h"
#include "search/search.h"

namespace vsbt {
namespace {

constexpr int kMostReweighings = 12;
constexpr double kRevealingRise = 8;
// The usual rule of thumb for a regression, and few changes are so close.
constexpr int kBlockRowsPerTerm = 15;

bool has_free_rows(const Design& design) { return design.terms().student || design.filters_gaps(); }

// Whether anything but the regimes depends on the segments.
bool has_free_weights(const Objective& objective) {
  const Regression& family = regression_of(objective);
  return has_free_rows(family.design) || family.regime.shared().any();
}

// Updates the weights and what the regimes share. The filter of the gaps is updated until it rests,
// since its score is the likelihood only then.
SharedObjective reweighed(SharedObjective objective, const Segments& segments) {
  const bool shares = regression_of(*objective).regime.shared().any();
  if (!has_free_rows(regression_of(*objective).design))
    return shares ? reshared(Partition(*objective, segments), objective->settings) : objective;
  Partition partition(*objective, segments);
  RelaxedRegimes relaxed(regressions_in(partition));
  for (int round = 1;; ++round) {
    const Design& old = regression_of(*objective).design;
    Design design(old.shared_series(), old.terms(),
                  reweigh(partition, relaxed.regimes(), old.terms().student));
    const std::vector<int>& filtered = design.weighting().filtered.before;
    const double share = filtered.empty() ? 0 : 1.0 * filtered.back() / design.rows();
    objective = regression_objective(std::move(design), objective->settings, objective->monitor);
    if (shares) objective = reshared(Partition(*objective, segments), objective->settings);
    if (share == 0 || round == kMostReweighings) return objective;
    partition = Partition(*objective, segments);
    // Only the filtered rows would feel another step.
    if (share * relaxed.move_towards(regressions_in(partition)) <
        negligible_rise(objective->rows()))
      return objective;
  }
}

// Short stretches, each a regime of its own: enough for a filter before any cut is known.
Segments blocks_of(const Design& design) {
  const int length = kBlockRowsPerTerm * (design.coefficients() + 1);
  std::vector<int> cuts;
  for (int t = 0, rows = 0; t < design.rows(); ++t) {
    if (design.weight(t) > 0 && ++rows % length == 0) cuts.push_back(t + 1);
  }
  if (!cuts.empty()) cuts.pop_back();
  return segments_between(cuts, design.rows());
}

SharedObjective first_objective(const std::shared_ptr<const Series>& series, Terms terms,
                                const Settings& settings, Monitor& monitor) {
  Weighting weighting = terms.student ? spike_weights(*series, terms.order, monitor)
                                      : gap_weights(*series, terms.order);
  return regression_objective(Design(series, terms, std::move(weighting)), settings, monitor);
}

// Two updates bring the first weights close to where they would settle.
SharedObjective weighted_for(SharedObjective objective, const Segments& segments) {
  objective = reweighed(objective, segments);
  return reweighed(objective, segments);
}

// Updates the weights and the cuts in turn.
Trial settle(SharedObjective first, const Partition& partition, bool looks_inside) {
  if (!has_free_weights(*first)) return {first, partition};
  const double least_rise = negligible_rise(first->rows());
  // The first weights are only a guess, and their score is no bound.
  Segments segments = relocate_cuts(partition);
  SharedObjective objective = reweighed(std::move(first), segments);
  Trial best(objective, looks_inside ? refine(*objective, segments) : polish(*objective, segments),
             0);
  for (int round = 1; round < kMostReweighings; ++round) {
    segments = relocate_cuts(best.partition);
    objective = reweighed(objective, segments);
    const Trial held(objective, Partition(*objective, segments), 0);
    // Weights that gain little move no cut, and only a large gain can reveal a new one.
    const double rise = held.score - best.score;
    if (rise < least_rise || (round > 1 && Monitor::is_spent())) {
      if (rise > 0) best = held;
      break;
    }
    const bool reveals = rise > kRevealingRise * least_rise && held.is_thorough();
    best = {objective, reveals ? refine(*objective, segments) : polish(*objective, segments), 0};
  }
  return {best.objective, best.partition};
}

// Jumps that come or go move only the cuts beside them.
Trial near_jumps(const Trial& before, const SharedObjective& objective, const Segments& segments,
                 const std::vector<CutPrior>& jumps) {
  std::vector<int> rows;
  rows.reserve(jumps.size());
  for (const CutPrior& jump : jumps) rows.push_back(jump.row);
  const Partition partition = polish_near(*objective, segments, rows);
  if (!are_several(partition.size())) return {objective, partition};
  return {objective, partition, before.log_positions};
}

// Looks inside the segments once, after the weights have had their first update.
Trial climb(const SharedObjective& objective, const Segments& segments) {
  if (!has_free_weights(*objective)) return {objective, refine(*objective, segments)};
  return settle(objective, Partition(*objective, with_known_cuts(*objective, segments)), true);
}

}  // namespace

TrialRunner::TrialRunner(std::shared_ptr<const Series> series, const Settings& settings,
                         Monitor& monitor)
    : series_(std::move(series)),
      settings_(settings),
      monitor_(monitor),
      abrupt_moves_(settings.order == 0 ? std::vector<int>()
                                        : vsbt::abrupt_moves(*series_, monitor)) {}

std::shared_ptr<const Series> TrialRunner::series_with(const std::vector<CutPrior>& jumps,
                                                       int order) const {
  if (jumps.empty() || order == 0) return series_;
  return std::make_shared<const Series>(series_->with_jumps(jumps, order));
}

SharedObjective TrialRunner::objective_for(Terms terms, const std::vector<CutPrior>& jumps,
                                           const Segments& segments) const {
  return weighted_for(first_objective(series_with(jumps, terms.order), terms, settings_, monitor_),
                      segments);
}

SharedObjective TrialRunner::objective_like(const Trial& from,
                                            const std::vector<CutPrior>& jumps) const {
  const Design& design = from.design();
  const Series& old = design.series();
  const auto series = series_with(jumps, design.terms().order);
  // Another series may have no weights to carry, as when only its terms and cuts are given.
  if (!std::isfinite(design.weighting().df) && design.weighting().lags.size() == 0) {
    return first_objective(series, design.terms(), settings_, monitor_);
  }
  Weighting weighting = design.weighting();
  for (int t = 0; t < series->size(); ++t) {
    const double student = weighting.weight[t] > 0 ? weighting.weight[t] / old.precision_at(t) : 1;
    weighting.weight[t] = series->is_usable(t) ? student * series->precision_at(t) : 0;
  }
  if (weighting.lags.size() > 0) weighting.lags += series->value - old.value;
  return regression_objective(Design(series, design.terms(), std::move(weighting)), settings_,
                              monitor_);
}

Trial TrialRunner::drop_idle_jumps(Trial trial) const {
  while (true) {
    const std::vector<CutPrior> kept = jumps_at_cuts(trial.partition);
    if (kept.size() == trial.design().series().jumps.size()) return trial;
    const Segments segments = trial.partition.segments();
    const SharedObjective objective = reweighed(objective_like(trial, kept), segments);
    trial = near_jumps(trial, objective, segments, trial.design().series().jumps);
  }
}

Trial TrialRunner::try_jumps(Trial trial) const {
  if (trial.terms().order == 0 || abrupt_moves_.empty()) return trial;
  const std::vector<CutPrior> jumps = propose_jumps(trial.partition, abrupt_moves_);
  const std::vector<CutPrior>& present = trial.design().series().jumps;
  const auto same_row = [](const CutPrior& a, const CutPrior& b) { return a.row == b.row; };
  if (std::equal(jumps.begin(), jumps.end(), present.begin(), present.end(), same_row)) {
    return trial;
  }
  const auto key = [&trial](const CutPrior& jump) {
    return std::pair(jump.row, trial.terms().student);
  };
  const auto is_old = [&](const CutPrior& jump) {
    return trial.objective->log_prior_at(jump.row) > 0 || idle_jumps_.count(key(jump)) > 0;
  };
  // Among many segments, a few jumps tried again under other terms decide nothing.
  if (are_several(trial.partition.size()) && std::all_of(jumps.begin(), jumps.end(), is_old))
    return trial;
  const Segments segments = cut_at_jumps(trial.partition.segments(), jumps, settings_.min_length);
  const SharedObjective objective = objective_like(trial, jumps);
  const bool is_local = are_several(trial.partition.size()) || !trial.is_thorough();
  keep_better(trial, drop_idle_jumps(is_local ? near_jumps(trial, reweighed(objective, segments),
                                                           segments, jumps)
                                              : climb(objective, segments)));
  for (const CutPrior& jump : jumps) {
    if (trial.objective->log_prior_at(jump.row) == 0) idle_jumps_.insert(key(jump));
  }
  return trial;
}

Trial TrialRunner::at(Terms terms, const Segments& segments) const {
  const SharedObjective objective =
      reweighed(first_objective(series_, terms, settings_, monitor_), segments);
  return {objective, Partition(*objective, segments), 0};
}

Trial TrialRunner::search(Terms terms, int cell) const { return complete(sketch(terms, cell)); }

Trial TrialRunner::sketch(Terms terms, int cell) const {
  SharedObjective objective = first_objective(series_, terms, settings_, monitor_);
  // A shock that later rows carry on is no spike, and shows only in the residuals.
  if (terms.student && terms.order > 0) {
    objective = reweighed(objective, segments_between({}, series_->size()));
  } else if (const Design& design = regression_of(*objective).design; design.filters_gaps()) {
    objective = reweighed(objective, blocks_of(design));
  }
  const Segments segments = vsbt::sketch(*objective, cell).segments();
  const SharedObjective settled = reweighed(objective, segments);
  Trial trial(settled, Partition(*settled, segments), 0);
  // Its spare cuts may be round outliers, which weights that suit it would keep there. So it is
  // scored with those, but goes on with the first.
  if (terms.student) {
    trial.objective = objective;
    trial.partition = Partition(*objective, segments);
  }
  return trial;
}

Trial TrialRunner::complete(const Trial& sketch) const {
  const Partition found = vsbt::complete(sketch.partition);
  // That was the thorough step, unless the weights go on moving.
  return try_jumps(settle(sketch.objective, found, false));
}

Trial TrialRunner::carry_over(Terms terms, const Trial& other) const {
  const Segments& segments = other.partition.segments();
  const Design& design = other.design();
  const std::vector<CutPrior>& jumps = design.series().jumps;
  // Any weights give a bound, and another term hardly moves the best ones.
  const bool keeps_weights =
      settings_.shared.empty() && terms.student == design.terms().student &&
      (terms.order == design.terms().order ||
       (design.terms().order > 0 && terms.order > (jumps.empty() ? 0 : design.terms().order)));
  SharedObjective objective;
  if (keeps_weights) {
    const auto series = series_with(jumps, terms.order);
    Weighting weighting = design.weighting();
    if (!jumps.empty()) weighting.weight *= series->usable;
    objective =
        regression_objective(Design(series, terms, std::move(weighting)), settings_, monitor_);
    // The filter of the gaps must suit the new terms, or they would seem to do little.
    if (regression_of(*objective).design.filters_gaps()) objective = reweighed(objective, segments);
  } else {
    objective = objective_for(terms, jumps, segments);
  }
  Trial best(objective, Partition(*objective, segments), other.log_positions);
  if (segments.size() > 1 && regression_of(*objective).design.series().jumps.empty()) {
    keep_better(best, {objective, Partition(*objective, fewest_segments(*objective))});
  }
  return best;
}

Trial TrialRunner::refit(const Trial& other) const {
  const Segments& segments = other.partition.segments();
  return try_jumps(
      drop_idle_jumps(climb(objective_like(other, other.design().series().jumps), segments)));
}

Trial TrialRunner::hold(const Trial& other) const {
  const Segments& segments = other.partition.segments();
  const SharedObjective objective =
      reweighed(objective_like(other, other.design().series().jumps), segments);
  return {objective, Partition(*objective, segments), other.log_positions};
}

Trial TrialRunner::improve(const Trial& start) const {
  Trial trial = drop_idle_jumps(climb(start.objective, start.partition.segments()));
  // Jumps that have been found are seldom bettered under other terms.
  const bool has_jumps = !trial.is_thorough() && !trial.design().series().jumps.empty();
  return has_jumps ? trial : try_jumps(std::move(trial));
}

void drop_placeholders(Trial& trial) {
  const Objective& old = *trial.objective;
  const std::vector<int> placeholders = find_placeholders(trial.partition);
  if (placeholders.empty() || old.settings.only_known || old.settings.n_changes) return;
  Segments segments = trial.partition.segments();
  std::vector<CutPrior> jumps = regression_of(old).design.series().jumps;
  for (const int i : placeholders) {
    segments[i].regime = segments[i + 1].regime = count_of(segments) + i;
    if (old.log_prior_at(segments[i].begin) == 0)
      jumps.push_back({segments[i].begin, kHighestLogPrior});
  }
  std::sort(jumps.begin(), jumps.end(),
            [](const CutPrior& a, const CutPrior& b) { return a.row < b.row; });
  const Terms terms = trial.terms();
  const auto series = std::make_shared<const Series>(
      regression_of(old).design.series().with_jumps(jumps, terms.order));
  const SharedObjective objective =
      weighted_for(first_objective(series, terms, old.settings, old.monitor), segments);
  Partition partition(*objective, segments);
  if (partition.counts().regimes > old.settings.max_regimes) return;
  trial.partition = std::move(partition);
  trial.objective = objective;
}

}  // namespace vsbt
