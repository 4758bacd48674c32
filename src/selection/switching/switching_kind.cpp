#include "selection/switching/switching_kind.h"

#include <utility>

#include "background/noise/reweigh.h"
#include "background/noise/skew.h"
#include "regimes/regression/variance_floor.h"
#include "selection/count/count_candidate.h"
#include "selection/regression/regression_candidate.h"
#include "selection/switching/chain_search.h"

namespace vsbt {
namespace {

// A chain is the same all along, so a long series is first judged by its middle: this many rows, or
// this share of them.
constexpr int kChainPilotRows = 2048;
constexpr int kChainPilotShare = 32;
// Two lags make one cycle. More of them stand in for a shape, and a chain of those is only a way to
// follow it more closely.
constexpr int kMostChainLags = 2;

const RegressionFit& fit_behind(const Candidate& model) {
  return static_cast<const RegressionCandidate&>(model).fit();
}

SharedCandidate under_terms(RegressionFit fit, Terms terms, const Segments& segments) {
  const Objective& objective = *fit.trial.objective;
  fit.trial = runner_for(*fit.series, fit.background, objective.settings, objective.monitor)
                  .at(terms, segments);
  return std::make_shared<RegressionCandidate>(std::move(fit));
}

// Noise that seemed skewed may have been the regimes.
SharedCandidate held_regression(const Candidate& model, const Segments& path) {
  RegressionFit fit = fit_behind(model);
  const SharedObjective objective = fit.trial.objective;
  Settings settings = objective->settings;
  fit.trial = {objective, Partition(*objective, path), 0};
  if (!is_intermittent(*fit.series)) settings.cut_cost = skew_inflation(fit.trial.partition);
  if (!fit.background.parts.empty())
    fit.background.refit(*fit.series, regression_residuals(fit.trial.partition),
                         objective->monitor);
  fit.trial = runner_for(*fit.series, fit.background, settings, objective->monitor).hold(fit.trial);
  return std::make_shared<RegressionCandidate>(std::move(fit));
}

// With at least `lags` of them.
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

// Those that the settings leave open.
std::vector<Terms> neighbours_of(const Trial& trial) {
  const Settings& settings = trial.objective->settings;
  const auto [order, trend, student] = trial.terms();
  std::vector<Terms> neighbours;
  if (!settings.student) {
    const StudentShape shape = residual_shape(trial.partition);
    if (student || shape.gain + shape.log_prior > 0) neighbours.push_back({order, trend, !student});
  }
  if (!settings.order && order < kMostChainLags && 15 * (order + 1) < trial.objective->rows())
    neighbours.push_back({order + 1, trend, student});
  if (!settings.order && order > 0) neighbours.push_back({order - 1, trend, student});
  if (!settings.trend) neighbours.push_back({order, !trend, student});
  return neighbours;
}

void vary_chain_terms(ChainSearch& search) {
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

// The terms from which to grow a chain. `is_open`: the start has left some persistence unexplained.
std::vector<Terms> terms_to_grow(const Trial& start, bool is_open) {
  const Settings& settings = start.objective->settings;
  Terms own = start.terms();
  own.order = settings.order.value_or(std::min(own.order, kMostChainLags));
  const Terms simplest{settings.order.value_or(0), own.trend, settings.student.value_or(false)};
  std::vector<Terms> all;
  if (is_open || simplest.order < own.order) all.push_back(simplest);
  if (is_open && !(own == simplest)) all.push_back(own);
  if (own.student && !simplest.student && own.order > simplest.order)
    all.push_back({simplest.order, own.trend, true});
  if (is_open && own.order == 0 && !settings.order && start.objective->rows() >= 15)
    all.push_back({1, own.trend, simplest.student});
  return all;
}

// Levels show a chain's regimes even where the noise persists, and one lag then follows that. A
// switch draws the series to its level, or takes it there at once, which leaves an outlier among
// the errors of a model that does not know.
void add_first_lag(const RegressionFit& start, const std::vector<MarkovFit>& grown, bool is_open,
                   ChainSearch& search) {
  const Terms& own = start.trial.terms();
  const bool student = start.trial.objective->settings.student.value_or(false);
  const SharedCandidate model =
      under_terms(start, {1, own.trend, student}, start.trial.partition.segments());
  for (const bool is_afresh : {false, true}) {
    if (is_afresh && !is_open && !own.student) return;
    double last = -kInfinity;
    for (const MarkovFit& fit : grown) {
      const double score = search.carry(model, is_afresh ? fit.afresh() : fit);
      if (score < std::exchange(last, score) && !start.trial.objective->settings.switching_regimes)
        break;
    }
  }
}

void grow_chains(const RegressionFit& start, ChainSearch& search) {
  const Trial& trial = start.trial;
  const Settings& settings = trial.objective->settings;
  const bool is_open =
      settings.switching == true || regimes_return(trial.partition) ||
      scores_persist(trial.partition, covariates_of(trial.design(), settings.order ? 0 : 1));
  const bool is_past = is_open && is_past_chains(trial.partition);
  for (const Terms& terms : terms_to_grow(trial, is_open)) {
    if (is_past && (terms.order > 0 || terms.student)) continue;
    const SharedCandidate model = under_terms(start, terms, trial.partition.segments());
    if (settings.switching != true && mostly_drifts(model->partition())) continue;
    const Design& design = fit_behind(*model).trial.design();
    const std::vector<MarkovFit> grown =
        search.grow(model, covariates_of(design, 0),
                    terms.student || design.series().modes.size() > 0 || !settings.shared.empty());
    const bool may_lag = !settings.order && !is_past && (is_open || trial.terms().order > 0);
    if (terms.order == 0 && !terms.student && may_lag && !grown.empty())
      add_first_lag(start, grown, is_open, search);
  }
}

// The pilot must come as close to the best model, row for row, as the whole would have to.
bool pilot_switches(const RegressionFit& start, double best_score) {
  const Objective& objective = *start.trial.objective;
  const int rows = std::max(kChainPilotRows, objective.rows() / kChainPilotShare);
  if (2 * rows > objective.rows() || objective.settings.switching == true) return true;
  const int begin = (objective.rows() - rows) / 2;
  const auto series =
      std::make_shared<const Series>(start.trial.design().series().slice(begin, begin + rows));
  if (series->usable_rows() < rows / 4) return false;
  Segments segments;
  for (const auto& [first, end, regime] : start.trial.partition.segments()) {
    if (end > begin && first < begin + rows)
      segments.push_back({std::max(first - begin, 0), std::min(end - begin, rows), regime});
  }
  Settings settings = objective.settings;
  settings.known.clear();
  settings.invited.clear();
  const RegressionFit pilot{
      series,
      {},
      TrialRunner(series, settings, objective.monitor).at(start.trial.terms(), segments),
      {}};
  const double lead = (best_score - start.score()) * rows / objective.rows();
  ChainSearch search(settings, pilot.score() + lead - Shortlist::kWidestGap, held_regression);
  grow_chains(pilot, search);
  return search.best() != nullptr;
}

}  // namespace

void offer_switching(const RegressionFit& start, Shortlist& shortlist) {
  const Settings& settings = start.trial.objective->settings;
  // Other terms and a shared form may yet gain half as much as the gap.
  ChainSearch search(settings, shortlist.best_score() - 1.5 * Shortlist::kWidestGap,
                     held_regression);
  const Partition& partition = start.trial.partition;
  if (regimes_return(partition) &&
      (settings.order || start.trial.terms().order <= kMostChainLags) &&
      !mostly_drifts(partition) && !is_past_chains(partition))
    search.start_from_partition(std::make_shared<RegressionCandidate>(start));
  if (pilot_switches(start, shortlist.best_score())) grow_chains(start, search);
  vary_chain_terms(search);
  share_all_but_level(search);
  for (const SharedCandidate& found : search.found().entries()) shortlist.offer(found);
}

// Dispersion may have taken up what the rates do.
void offer_switching(const CountFit& start, Shortlist& shortlist) {
  const Partition& partition = start.partition();
  const Settings& settings = partition.objective().settings;
  if (settings.switching != true && !regimes_return(partition) && !scores_persist(partition, {}))
    return;
  ChainSearch search(
      settings, shortlist.best_score() - Shortlist::kWidestGap,
      [](const Candidate& model, const Segments& path) { return model.held_at(path); });
  const auto model = std::make_shared<CountCandidate>(start);
  search.start_from_partition(model);
  search.grow(model, {}, true);
  for (const SharedCandidate& found : search.found().entries()) shortlist.offer(found);
}

}  // namespace vsbt
