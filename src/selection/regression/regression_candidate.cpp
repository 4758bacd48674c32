#include "selection/regression/regression_candidate.h"

#include "posterior/cut_location.h"

namespace vsbt {
namespace {

// The one-step predictions. NaN in the rows that serve only as lags.
Column fitted_values(const RegressionFit& fit, const Segments& segments, const Regimes& regimes) {
  const Design& design = fit.trial.design();
  Column fitted = fit.background.offset(*fit.series);
  fitted.head(design.first_scored()).fill(kNotANumber);
  for (const Segment& segment : segments) {
    const Vector& coefficients =
        static_cast<const RegressionRegime&>(*regimes[segment.regime]).belief().mean;
    for (int t = std::max(segment.begin, design.first_scored()); t < segment.end; ++t) {
      fitted[t] += design.predict(t, coefficients, design.lags());
    }
  }
  return fitted.unaryExpr([&fit](double value) { return fit.series->scale.to_user(value); });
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

Record RegressionCandidate::terms() const {
  const Terms& own = fit_.trial.terms();
  Record terms = Record::of({{"family", fit_.series->scale.log ? "log" : "continuous"},
                             {"order", own.order},
                             {"trend", own.trend},
                             {"noise", own.student ? "student" : "gaussian"},
                             {"wander", false},
                             {"season", std::vector<double>()},
                             {"regime_periods", fit_.regime_periods}});
  for (const SharedPart& part : fit_.background.parts) part->name(terms);
  return terms;
}

void RegressionCandidate::finish() {
  drop_placeholders(fit_.trial);
  fit_.trial.partition = Partition(*fit_.trial.objective, relocate_cuts(fit_.trial.partition));
}

void RegressionCandidate::describe(const Segments& segments, const Regimes& regimes,
                                   Record& report) const {
  const Design& design = fit_.trial.design();
  const Series& series = design.series();
  report["kind"] = "regression";
  report["scale"] = Record::of(
      {{"centre", series.scale.centre}, {"unit", series.scale.unit}, {"log", series.scale.log}});
  report["df"] = design.weighting().df;
  report["rows"]["fitted"] = fitted_values(fit_, segments, regimes);
  if (design.terms().student) {
    const Column& weight = design.weighting().weight;
    report["rows"]["weights"] =
        series.precision.size() > 0 ? Column(weight / series.precision) : weight;
  }
  report["jumps"] = Record::each(series.jumps, [](const Stake& jump) { return jump.row; });
  report["outlook"] = describe_outlook(fit_.trial);
  report["season"]["regime_periods"] = fit_.regime_periods;
  for (const SharedPart& part : fit_.background.parts) part->describe(*fit_.series, report);
}

}  // namespace vsbt
