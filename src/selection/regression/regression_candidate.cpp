#include "selection/regression/regression_candidate.h"

#include "background/noise/level_noise.h"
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

// What a forecast starts from: the last observed row, and the lags that the next row sees.
Record describe_outlook(const Trial& trial) {
  const Design& design = trial.design();
  int end = design.rows();
  while (end > design.first_scored() && !design.series().observed[end - 1]) --end;
  const int order = design.terms().order;
  const std::vector<PossibleRegime> last = last_regimes(trial.partition);
  return Record::of(
      {{"row", end},
       {"lags", Column(design.lags().segment(end - order, order))},
       {"probability", Record::each(last, [](const auto& one) { return one.probability; })},
       {"regimes", Record::each(last, [](const auto& one) { return one.posterior->describe(); })}});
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

void describe_background(const Series& series, const Background& background, Record& report) {
  const Scale& scale = series.scale;
  report["scale"] =
      Record::of({{"centre", scale.centre}, {"unit", scale.unit}, {"log", scale.log}});
  if (const NoiseLaw& law = series.noise_law; law.power > 0) {
    const Column sizes = level_noise_sizes(series, law);
    report["rows"]["level_noise"] = Column(sizes.head(series.size()));
    report["noise_law"] = Record::of({{"power", law.power},
                                      {"zero", law.zero},
                                      {"shift", law.shift},
                                      {"typical", law.typical},
                                      {"next_size", sizes[series.size()]}});
  }
  for (const SharedPart& part : background.parts) part->describe(series, report);
  if (background.stuck.empty()) return;
  report["stuck"] = Record::of(
      {{"start", Record::each(background.stuck, [](RowRange run) { return from_one(run.begin); })},
       {"end", Record::each(background.stuck, [](RowRange run) { return run.end; })}});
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

void RegressionCandidate::describe(const Segments& segments, const Regimes& regimes,
                                   Record& report) const {
  const Design& design = fit_.trial.design();
  const Series& series = design.series();
  report["kind"] = "regression";

  report["df"] = design.weighting().df;
  report["rows"]["fitted"] = fitted_values(fit_, segments, regimes);
  if (design.terms().student) {
    const Column& weight = design.weighting().weight;
    report["rows"]["weights"] =
        series.precision.size() > 0 ? Column(weight / series.precision) : weight;
  }
  report["jumps"] = Record::each(series.jumps, [](const CutPrior& jump) { return jump.row; });
  report["outlook"] = describe_outlook(fit_.trial);
  report["season"]["regime_periods"] = fit_.regime_periods;
  describe_background(*fit_.series, fit_.background, report);
}

}  // namespace vsbt
