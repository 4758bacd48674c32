#include "selection/switching/chain_terms.h"

#include <utility>

#include "background/noise/reweigh.h"
#include "background/noise/skew.h"
#include "regimes/regression/variance_floor.h"
#include "selection/regression/regression_candidate.h"

namespace vsbt {
namespace {

// The usual rule of thumb for a regression, in each of two regimes.
constexpr int kFewestRowsForChainLags = 30;

// A spell that lasts so many times as long as its lag remembers gets six sevenths of the way.
constexpr double kMemoriesInSpell = 2;

bool has_room_for_lags(const Trial& trial) {
  return trial.design().series().usable_rows() >= kFewestRowsForChainLags;
}

const RegressionFit& fit_behind(const Candidate& model) {
  return static_cast<const RegressionCandidate&>(model).fit();
}

SharedCandidate under_terms(RegressionFit fit, Terms terms, const Segments& segments) {
  const Objective& objective = *fit.trial.objective;
  fit.trial = runner_for(*fit.series, fit.background, objective.settings, objective.monitor)
                  .at(terms, segments);
  return std::make_shared<RegressionCandidate>(std::move(fit));
}

// Those that the settings leave open.
std::vector<Terms> neighbours_of(const Trial& trial) {
  const Settings& settings = trial.objective->settings;
  const auto [order, trend, student] = trial.terms();
  std::vector<Terms> neighbours;
  if (!settings.student) {
    const StudentShape shape = residual_shape(trial.partition);
    if (student || shape.gain + shape.log_prior > 0) neighbours.push_back({order, trend, !student});
  }
  if (!settings.order && order < most_chain_lags(settings) && has_room_for_lags(trial))
    neighbours.push_back({order + 1, trend, student});
  if (!settings.order && order > 0) neighbours.push_back({order - 1, trend, student});
  if (!settings.trend) neighbours.push_back({order, !trend, student});
  return neighbours;
}

void climb_chain_terms(ChainSearch& search) {
  std::vector<Terms> tried;
  for (double best = -kInfinity; search.best() != nullptr && search.best()->score() > best;) {
    best = search.best()->score();
    const RegressionFit from = fit_behind(*search.best()->chained().model);
    const MarkovFit fit = search.best()->chained().fit;
    tried.push_back(from.trial.terms());
    for (const Terms& terms : neighbours_of(from.trial)) {
      if (std::count(tried.begin(), tried.end(), terms) > 0 ||
          (fit.is_afresh() && terms.order != 1))
        continue;
      tried.push_back(terms);
      search.carry(under_terms(from, terms, from.trial.partition.segments()), fit);
      if (search.best()->score() > best) break;
    }
  }
}

// As shared_forms.h does for changes.
void share_all_but_level(ChainSearch& search) {
  if (search.best() == nullptr || search.best()->chained().fit.is_afresh()) return;
  RegressionFit fit = fit_behind(*search.best()->chained().model);
  Settings settings = fit.trial.objective->settings;
  if (!settings.shared.empty() || settings.regime_prior.is_given()) return;
  settings.shared = {"slope", "noise", "dynamics", "season", "regressors"};
  const SharedObjective shared = reshared(fit.trial.partition, settings);
  fit.trial = {shared, Partition(*shared, fit.trial.partition.segments()), 0};
  search.carry(std::make_shared<RegressionCandidate>(std::move(fit)), search.best()->chained().fit);
}

std::vector<Terms> terms_to_grow(const Trial& start, bool is_open) {
  const Settings& settings = start.objective->settings;
  Terms own = start.terms();
  own.order = std::min(own.order, most_chain_lags(settings));
  const Terms simplest{settings.order.value_or(0), own.trend, settings.student.value_or(false)};
  std::vector<Terms> all{simplest};
  if (is_open && !(own == simplest)) all.push_back(own);
  if (own.student && !simplest.student && own.order > simplest.order)
    all.push_back({simplest.order, own.trend, true});
  if (is_open && own.order == 0 && !settings.order && has_room_for_lags(start))
    all.push_back({1, own.trend, simplest.student});
  return all;
}

// Levels show a chain's regimes even where the noise persists, and one lag then follows that. A
// switch draws the series to its level, or takes it there at once, which leaves an outlier among
// the errors of a model that does not know.
void add_first_lag(const RegressionFit& start, const std::vector<MarkovFit>& grown, bool is_open,
                   ChainSearch& search) {
  const Terms& own = start.trial.terms();
  const Settings& settings = start.trial.objective->settings;
  const SharedCandidate model = under_terms(start, {1, own.trend, settings.student.value_or(false)},
                                            start.trial.partition.segments());
  for (const bool is_afresh : {false, true}) {
    if (is_afresh && !is_open && !own.student) return;
    double last = -kInfinity;
    for (const MarkovFit& fit : grown) {
      if (fit.regimes() < settings.switching_regimes.value_or(0)) continue;
      const double score = search.carry(model, is_afresh ? fit.afresh() : fit);
      if (score < std::exchange(last, score)) break;
    }
  }
}

}  // namespace

// Noise that seemed skewed may have been the regimes.
SharedCandidate held_regression(const Candidate& model, const Segments& path) {
  RegressionFit fit = fit_behind(model);
  const SharedObjective objective = fit.trial.objective;
  Settings settings = objective->settings;
  fit.trial = {objective, Partition(*objective, path), 0};
  const bool is_counted = fit.trial.design().series().observation != nullptr;
  if (!is_counted && !is_intermittent(*fit.series))
    settings.cut_cost = skew_inflation(fit.trial.partition);
  if (!fit.background.parts.empty())
    fit.background.refit(*fit.series, regression_residuals(fit.trial.partition),
                         objective->monitor);
  fit.trial = runner_for(*fit.series, fit.background, settings, objective->monitor).hold(fit.trial);
  return std::make_shared<RegressionCandidate>(std::move(fit));
}

int most_chain_lags(const Settings& settings) {
  return settings.order.value_or(settings.switching == true ? 2 : 1);
}

Covariates covariates_of(const Design& design, int lags) {
  const Series& series = design.series();
  lags = std::max(lags, design.terms().order);
  Matrix terms(design.rows(), lags + series.regressors.cols());
  terms.rightCols(series.regressors.cols()) = series.regressors;
  for (int lag = 1; lag <= lags; ++lag) {
    terms.col(lag - 1).head(lag).fill(design.lags()[0]);
    terms.col(lag - 1).tail(design.rows() - lag) = design.lags().head(design.rows() - lag);
  }
  return {std::move(terms), series.modes};
}

void grow_chains(const RegressionFit& start, bool is_open, ChainSearch& search) {
  const Trial& trial = start.trial;
  const Settings& settings = trial.objective->settings;
  const bool is_past = is_open && is_past_chains(trial.partition);
  for (const Terms& terms : terms_to_grow(trial, is_open)) {
    if (is_past && (terms.order > 0 || terms.student)) continue;
    const SharedCandidate model = under_terms(start, terms, trial.partition.segments());
    if (settings.switching != true && mostly_drifts(model->partition())) continue;
    const Design& design = fit_behind(*model).trial.design();
    const std::vector<MarkovFit> grown =
        search.grow(model, covariates_of(design, 0),
                    terms.student || design.series().modes.size() > 0 || !settings.shared.empty());
    const bool may_lag = !settings.order && !is_past && has_room_for_lags(trial);
    if (terms.order == 0 && !terms.student && may_lag && !grown.empty())
      add_first_lag(start, grown, is_open, search);
  }
}

void vary_chain_terms(ChainSearch& search) {
  climb_chain_terms(search);
  share_all_but_level(search);
}

void extend_chain(const RegressionFit& start, const ChainedModel& part, ChainSearch& search) {
  const Trial& own = fit_behind(*part.model).trial;
  search.extend(under_terms(start, own.terms(), start.trial.partition.segments()), part);
  if (own.objective->settings.shared != start.trial.objective->settings.shared)
    share_all_but_level(search);
}

bool reaches_its_levels(const ChainedModel& chained) {
  const Regression& family = regression_of(chained.model->partition().objective());
  const Terms& terms = family.design.terms();
  if (terms.order == 0 || chained.fit.is_afresh()) return true;
  const std::vector<Statistics> pools = chained.markov->pools_of(chained.fit);
  const Matrix moves = chained.fit.all_moves();
  double reaching = 0;
  for (int k = 0; k < count_of(pools); ++k) {
    const double reversion =
        1 - family.regime.posterior(pools[k]).mean.segment(terms.first_lag(), terms.order).sum();
    const double steps = moves.row(k).sum();
    if (reversion * steps >= kMemoriesInSpell * (steps - moves(k, k))) reaching += steps;
  }
  return 2 * reaching > moves.sum();
}

}  // namespace vsbt
