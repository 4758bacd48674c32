#include "selection/regression/regression_candidate.h"

#include "background/noise/modes.h"
#include "posterior/cut_location.h"

namespace vsbt {
namespace {

// The one-step predictions. NaN in the rows that serve only as lags.
Column fitted_values(const RegressionFit& fit, const Segments& segments, const Regimes& regimes) {
  const Design& design = fit.trial.design();
  Column fitted = fit.background.expected_offset(*fit.series);
  fitted.head(design.first_scored()).fill(kNotANumber);
  for (const Segment& segment : segments) {
    const auto& regime = static_cast<const RegressionRegime&>(*regimes[segment.regime]);
    Vector coefficients = regime.belief().mean;
    if (regime.mode_shares().size() > 0)
      coefficients[0] += (regime.mode_shares() * fit.background.find<Modes>()->means()).sum();
    for (int t = std::max(segment.begin, design.first_scored()); t < segment.end; ++t) {
      fitted[t] += design.predict(t, coefficients, design.lags());
    }
  }
  for (int t = 0; t < design.rows(); ++t) fitted[t] = fit.series->scale.to_user(fitted[t]);
  return fitted;
}

ForecastState state_after(const Trial& trial) {
  const Design& design = trial.design();
  int end = design.rows();
  while (end > design.first_scored() && !design.series().observed[end - 1]) --end;
  const int order = design.terms().order;
  ForecastState state{end, design.lags().segment(end - order, order)};
  for (const PossibleRegime& regime : last_regimes(trial.partition)) {
    state.regimes.push_back(regime.posterior->describe());
    state.probability.push_back(regime.probability);
  }
  return state;
}

// A contrast knows only its own two sides, and a line what the sides further off say too.
void keep_to_lines(Effects& effects, const Partition& partition) {
  const Regression& family = regression_of(partition.objective());
  const Series& series = family.design.series();
  if (partition.size() < 3 || (series.regressors.cols() == 0 && family.shared.empty())) return;
  const std::vector<Side> sides = sides_of(partition);
  const std::vector<SegmentLine> lines = read_lines(family, sides);
  for (int i = 0; i < count_of(effects); ++i) {
    if (sides[i].drifts || sides[i + 1].drifts) continue;
    const double time = (series.time[sides[i].end - 1] + series.time[sides[i].end]) / 2;
    for (Contrast& contrast : effects[i]) {
      if (contrast.aspect != "level") continue;
      contrast.before = lines[i].at(time);
      contrast.after = lines[i + 1].at(time);
    }
  }
}

}  // namespace

Record regression_terms(const Series& series, Terms terms, const Background& background,
                        const std::vector<double>& regime_periods, bool wander) {
  Record named = Record::of({{"family", series.scale.log ? "log" : "continuous"},
                             {"order", terms.order},
                             {"trend", terms.trend},
                             {"noise", terms.student ? "student" : "gaussian"},
                             {"wander", wander},
                             {"season", std::vector<double>()},
                             {"regime_periods", regime_periods}});
  if (series.noise_law.power > 0) named["level_noise"] = true;
  for (const SharedPart& part : background.parts) part->name(named);
  return named;
}

Record RegressionCandidate::terms() const {
  return regression_terms(*fit_.series, fit_.trial.terms(), fit_.background, fit_.regime_periods,
                          false);
}

SharedCandidate RegressionCandidate::held_at(const Segments& segments) const {
  const Objective& objective = *fit_.trial.objective;
  RegressionFit held = fit_;
  held.trial = runner_for(*held.series, held.background, objective.settings, objective.monitor)
                   .hold({fit_.trial.objective, Partition(objective, segments), 0});
  return std::make_shared<RegressionCandidate>(std::move(held));
}

void RegressionCandidate::finish() {
  drop_placeholders(fit_.trial);
  fit_.trial.partition = Partition(*fit_.trial.objective, relocate_cuts(fit_.trial.partition));
}

// A regime that falls more often into a higher mode has a higher level.
Effects RegressionCandidate::effects(const Uncertainty& uncertainty) const {
  Effects effects = Candidate::effects(uncertainty);
  keep_to_lines(effects, partition());
  const ModeShares& modes = regression_of(*fit_.trial.objective).modes;
  if (modes.modes() == 0) return effects;
  const Column& means = fit_.background.find<Modes>()->means();
  const auto counts = [&](int segment) {
    return Column(partition().pools()[partition()[segment].regime].statistics.tail(modes.modes()));
  };
  for (int i = 0; i < count_of(effects); ++i) {
    for (Contrast& contrast : effects[i]) {
      if (contrast.aspect == "level") modes.add_to_level(contrast, counts(i), counts(i + 1), means);
    }
  }
  return effects;
}

Result RegressionCandidate::result(const Segments& segments, const Regimes& regimes) const {
  const Design& design = fit_.trial.design();
  const Series& series = design.series();
  Result result;
  for (const auto& regime : regimes) result.regimes.push_back(regime->describe());
  result.lines = read_lines(regression_of(*fit_.trial.objective), sides_of(partition()));
  result.state = state_after(fit_.trial);
  for (const CutPrior& jump : series.jumps) result.jumps.push_back(jump.row);
  result.regime_periods = fit_.regime_periods;
  result.df = design.weighting().df;
  result.fitted = fitted_values(fit_, segments, regimes);
  if (design.terms().student) {
    result.weights = design.weighting().weight;
    for (int t = 0; t < design.rows(); ++t) result.weights[t] /= design.precision_at(t);
  }
  return result;
}

void RegressionCandidate::describe(const Segments& segments, const Regimes& regimes,
                                   Record& report) const {
  report["result"] = vsbt::describe(result(segments, regimes), *fit_.series, fit_.background);
}

}  // namespace vsbt
