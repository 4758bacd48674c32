#include "regimes/regression/regression.h"

#include <utility>

#include "base/priors.h"
#include "regimes/regression/student_shape.h"

namespace vsbt {

namespace {

SharedValues shared_values(const Tabulated& rows, const Settings& settings,
                           const std::vector<Statistics>& regimes) {
  if (regimes.empty() || settings.shared.empty())
    return SharedValues::first_guess(rows.design, settings, rows.scale, rows.sums);
  return {rows.design, settings, rows.scale, regimes};
}

// Levels differ by as much as the series moves, apart from what shared regressors make it do.
DataScale scale_beside(SharedValues shared, const Tabulated& rows) {
  const Design& design = rows.design;
  const int first_regressor = design.terms().first_lag() + design.terms().order;
  DataScale scale = rows.scale;
  if (shared.columns.empty() || shared.has(0) || shared.columns.back() < first_regressor)
    return scale;
  for (int i = 0; shared.columns[i] < first_regressor; ++i) shared.value[i] = 0;
  Statistics all = rows.sums.range(0, design.rows());
  if (total_weight(all) <= 0) return scale;
  shared.remove_from(all);
  const double left = all[design.sums_size() - 1] / total_weight(all) - square(design.level(all));
  scale.spread = std::min(scale.spread, std::max(left, scale.noise));
  return scale;
}

RegressionEvidence evidence_for(const Tabulated& rows, const Settings& settings,
                                const std::vector<Statistics>& regimes, Monitor& monitor) {
  SharedValues shared = shared_values(rows, settings, regimes);
  const DataScale scale =
      settings.regime_prior.is_given() ? rows.scale : scale_beside(shared, rows);
  // What the levels have in common costs as much as in any other model.
  shared.cost += std::log(rows.scale.spread / scale.spread) / 2;
  return {rows.design, scale, settings.regime_prior, shared, monitor};
}

}  // namespace

RegressionRegime::RegressionRegime(const Regression& family, GaussGamma belief,
                                   const Statistics& statistics)
    : family_(family), design_(family.design), belief_(std::move(belief)) {
  if (family.modes.modes() > 0)
    shares_ = family.modes.shares(statistics.tail(family.modes.modes()));
}

Statistics RegressionRegime::expected_log_density() const {
  Statistics form = belief_.expected_log_density();
  if (shares_.size() == 0) return form;
  form.conservativeResize(design_.statistics_size());
  form.tail(shares_.size()) = family_.modes.log_density(shares_);
  return form;
}

void RegressionRegime::score_rows(int begin, RowScores out) const {
  const int count = static_cast<int>(out.rows());
  Column standard(count);
  design_.residuals(begin, belief_.mean, standard);
  standard *= std::sqrt(belief_.noise_precision());
  if (design_.weighting().weight.size() == 0) {
    out.col(0) = standard.cast<float>();
    out.col(1) = out.col(0).square() - 1;
    out.col(2).setOnes();
    return;
  }
  const auto weight = design_.weighting().weight.segment(begin, count);
  out.col(2) = (weight > 0).cast<float>();
  out.col(1) = (weight * standard.square()).cast<float>() - out.col(2);
  const Column& precision = design_.series().precision;
  if (precision.size() > 0) standard /= precision.segment(begin, count).sqrt();
  out.col(0) = (weight * standard).cast<float>();
}

Column RegressionRegime::log_densities(int begin, int end) const {
  const StudentShape shape{design_.weighting().df, 1, design_.weighting().outlier_share, 0, 0};
  const double precision = belief_.noise_precision();
  const double log_scale = std::log(precision) / 2;
  Column densities = Column::Zero(end - begin);
  for (int t = begin; t < end; ++t) {
    if (design_.weight(t) == 0) continue;
    const double squared =
        precision * design_.precision_at(t) * square(design_.residual(t, belief_.mean));
    densities[t - begin] = log_scale + shape.kernel(squared);
  }
  // Regimes may differ in nothing but how often they fall into each mode.
  if (shares_.size() > 0) {
    const Vector gains = family_.modes.log_density(shares_);
    densities += design_.series().modes.middleRows(begin, end - begin).lazyProduct(gains).array();
  }
  return densities;
}

// The stationary law, under one lag.
Column RegressionRegime::log_densities_afresh() const {
  const int lag = design_.terms().first_lag();
  const double persistence = std::clamp(belief_.mean[lag], -kLinePersistence, kLinePersistence);
  Vector steady = belief_.mean / (1 - std::min(belief_.mean[lag], 1 - 1e-3));
  steady[lag] = 0;
  const StudentShape shape{design_.weighting().df, 1, design_.weighting().outlier_share, 0, 0};
  const double precision = belief_.noise_precision() * (1 - square(persistence));
  const double log_scale = (std::log(precision) - (family_.reweighs() ? 0 : kLogTwoPi)) / 2;
  Column densities = Column::Zero(design_.rows());
  for (int t = 0; t < design_.rows(); ++t) {
    if (design_.weight(t) == 0) continue;
    const double squared =
        precision * design_.precision_at(t) * square(design_.residual(t, steady));
    densities[t] = log_scale + (family_.reweighs() ? shape.kernel(squared) : -squared / 2);
  }
  return densities;
}

Record RegressionRegime::describe() const {
  Record described = belief_.describe();
  described["mode_shares"] = shares_;
  return described;
}

Tabulated::Tabulated(Design rows, Monitor& monitor)
    : design(std::move(rows)), sums(design, monitor), scale(measure_scale(design, sums)) {}

Regression::Regression(std::shared_ptr<const Tabulated> tabulated, const Settings& settings,
                       const std::vector<Statistics>& regimes, Monitor& monitor)
    : shared(settings.shared),
      tabulated(std::move(tabulated)),
      design(this->tabulated->design),
      sums(this->tabulated->sums),
      regime(evidence_for(*this->tabulated, settings, regimes, monitor)),
      modes(design, settings.zero_level || settings.varies("level")) {}

std::unique_ptr<const Regime> Regression::posterior(const Statistics& statistics) const {
  return std::make_unique<RegressionRegime>(*this, regime.posterior(statistics), statistics);
}

// The default prior follows the rows, so it is fixed at the anchor's to keep the bound a bound.
RegimeUpdater Regression::updater(const Statistics& anchor) const {
  // What is shared, and the shares of modes, have no conjugate update, so they stay as they are.
  if (regime.shared().any() || modes.modes() > 0) return Family::updater(anchor);
  return [this, prior = regime.prior_for(anchor)](const Statistics& statistics) {
    GaussGamma belief = prior.posterior(statistics);
    const double divergence = belief.divergence_from(prior);
    return RegimeUpdate{std::make_unique<RegressionRegime>(*this, std::move(belief), statistics),
                        divergence};
  };
}

double Regression::log_constant() const { return design.weighting().log_constant; }

}  // namespace vsbt
