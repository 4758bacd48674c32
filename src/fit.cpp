#include "fit.h"

#include <utility>

#include "cut_location.h"
#include "first_weights.h"
#include "fitter.h"
#include "skew.h"
#include "variance_floor.h"

namespace vsbt {
namespace {

Choice choose_warily(const std::shared_ptr<const Series>& series, Settings settings,
                     Monitor& monitor) {
  {
    Choice first = choose_model(series, settings, monitor);
    if (first.candidate.partition.size() > 1)
      settings.cut_cost = skew_inflation(first.candidate.partition);
    if (settings.cut_cost == 1) return first;
  }
  return choose_model(series, settings, monitor);
}

Fit report(Choice choice, std::unique_ptr<Variational> variational, std::vector<MapNode> map_tree) {
  Uncertainty uncertainty = assess(choice.candidate.partition);
  if (const auto& dissenter = choice.candidate.dissenter) {
    blend(uncertainty, assess(dissenter->partition), dissenter->score - choice.candidate.score);
  }
  std::vector<PossibleRegime> last = last_regimes(choice.candidate.partition);
  return {std::move(choice), std::move(variational), std::move(map_tree), std::move(uncertainty),
          std::move(last)};
}

}  // namespace

Fit fit_by_search(Series series, const Settings& settings, Monitor& monitor) {
  series.variance_floor = variance_floor(series);
  Choice choice =
      choose_warily(std::make_shared<const Series>(std::move(series)), settings, monitor);
  drop_placeholders(choice.candidate);
  const SharedModel model = choice.candidate.model;
  choice.candidate.partition = Partition(*model, relocate_cuts(choice.candidate.partition));
  const Partition& partition = choice.candidate.partition;
  monitor.advance();

  std::vector<GaussGamma> priors;
  priors.reserve(partition.pools().size());
  for (const Pool& pool : partition.pools())
    priors.push_back(model->regime.prior_for(pool.statistics));
  auto variational = std::make_unique<Variational>(*model, balanced_tree(partition), priors);
  variational->run();
  monitor.advance();
  std::vector<MapNode> map_tree = read_searched_tree(variational->tree(), model->rows());
  return report(std::move(choice), std::move(variational), std::move(map_tree));
}

Fit fit_as_paper(Series series, const Settings& settings, bool gated, Monitor& monitor) {
  const Terms terms{settings.order.value_or(1), false, false};
  Weighting weighting = gap_weights(series, terms.order);
  const auto model = std::make_shared<const Model>(
      Design(std::make_shared<const Series>(std::move(series)), terms, std::move(weighting)),
      settings, monitor);
  auto variational = std::make_unique<Variational>(
      *model, perfect_tree(*model, gated),
      std::vector<GaussGamma>(settings.max_regimes, model->regime.prior_for(model->no_rows)));
  variational->fit_gates();
  monitor.advance();
  variational->run();
  std::vector<MapNode> map_tree = read_map_tree(*variational, model->rows());
  Choice choice{{model, Partition(*model, leaves_in_order(map_tree))}, {}, {}};
  return report(std::move(choice), std::move(variational), std::move(map_tree));
}

Column fitted_values(const Fit& fit) {
  const Design& design = fit.choice.candidate.model->design;
  Column fitted = fit.choice.season.offset(design.rows());
  fitted.head(design.first_scored()).fill(std::numeric_limits<double>::quiet_NaN());
  for (const Segment& leaf : leaves_in_order(fit.map_tree)) {
    const Vector& coefficients = fit.variational->regimes()[leaf.regime].mean;
    for (int t = std::max(leaf.begin, design.first_scored()); t < leaf.end; ++t) {
      fitted[t] += design.predict(t, coefficients, design.lags());
    }
  }
  return fitted;
}

}  // namespace vsbt
