#include "selection/count/count_candidate.h"

#include "posterior/cut_location.h"

namespace vsbt {

Record CountCandidate::terms() const {
  const bool binomial = fit_.counts().binomial;
  const char* plain = binomial ? "binomial" : "poisson";
  const char* dispersed = binomial ? "beta-binomial" : "negative binomial";
  return Record::of({{"family", binomial ? "binomial" : "count"},
                     {"order", 0},
                     {"trend", fit_.multiplier().has_trend()},
                     {"noise", fit_.dispersion() > 0 ? dispersed : plain},
                     {"wander", false},
                     {"season", fit_.multiplier().periods()}});
}

void CountCandidate::finish() {
  fit_.regroup(relocate_cuts(partition()));
  fit_.centre_season();
}

// The family contrasts the regimes' own levels, which the multiplier moves and adds doubt to.
Effects CountCandidate::effects(const Uncertainty& uncertainty) const {
  Effects effects = measure_effects(partition(), uncertainty);
  const Multiplier& multiplier = fit_.multiplier();
  for (int i = 0; i < count_of(effects); ++i) {
    const int row = partition()[i].end - 1;
    const Eigen::Vector3d doubt =
        multiplier.doubt_across(row, partition()[i].regime, partition()[i + 1].regime);
    Contrast& level = effects[i].front();
    level.before += multiplier.baseline_at(row);
    level.after += multiplier.baseline_at(row);
    level.variance_before += doubt[0];
    level.variance_after += doubt[1];
    level.variance += doubt[2];
  }
  return effects;
}

void CountCandidate::describe(const Segments& segments, const Regimes& regimes,
                              Record& report) const {
  const auto own = [](const Regime& regime) { return static_cast<const CountRegime&>(regime); };
  Column level(fit_.counts().rows());
  for (const Segment& segment : segments) {
    level.segment(segment.begin, segment.length()).fill(own(*regimes[segment.regime]).level());
  }
  // The last segment may belong to one of several regimes, which a forecast mixes by their moments.
  const std::vector<PossibleRegime> options = last_regimes(partition());
  RateBelief last;
  double total = 0;
  for (const PossibleRegime& option : options) {
    total += option.probability;
    last.mean[kLevel] += option.probability * own(*option.posterior).level();
  }
  last.mean[kLevel] /= total;
  for (const PossibleRegime& option : options) {
    const CountRegime regime = own(*option.posterior);
    last.covariance(kLevel, kLevel) +=
        option.probability / total * (regime.doubt() + square(regime.level() - last.mean[kLevel]));
  }
  describe_with(level, level, {0, 0, fit_.dispersion(), false}, last, report);
}

void CountCandidate::describe_with(const Column& level, const Column& predicted, const Drift& drift,
                                   const RateBelief& last, Record& report) const {
  const Counts& counts = fit_.all_counts();
  const Input& input = fit_.task().input;
  const Column& given = counts.binomial ? input.trials : input.exposure;
  Column fitted(counts.rows());
  for (int t = 0; t < counts.rows(); ++t) {
    fitted[t] = counts.rate(predicted[t] + fit_.links().offset[t]);
    // The engine is not told the size of a row with no value.
    if (given.size() > 0) fitted[t] *= counts.has_value(t) ? given[t] : kNotANumber;
  }
  report["kind"] = "count";
  report["dispersion"] = drift.dispersion;
  report["drift"] = Record::of({{"memory", drift.memory},
                                {"smooth", drift.smooth},
                                {"step", drift.step},
                                {"variance", drift.moves_baseline() ? 0 : drift.variance()}});
  report["rows"]["fitted"] = std::move(fitted);
  report["rows"]["level"] = level;
  if (!fit_.wild().empty()) {
    Column weights = Column::Ones(counts.rows());
    for (const int t : fit_.wild()) weights[t] = 0;
    report["rows"]["weights"] = std::move(weights);
  }
  report["outlook"] = Record::of({{"mean", Vector(last.mean.head(3))},
                                  {"covariance", Matrix(last.covariance.topLeftCorner(3, 3))}});
  fit_.multiplier().describe(report);
}

}  // namespace vsbt
