#include "selection/count/count_candidate.h"

#include "posterior/cut_location.h"
#include "selection/regression/regression_candidate.h"

namespace vsbt {

Record CountCandidate::terms() const {
  Record terms = fit_.terms();
  terms["conjugate"] = true;
  return terms;
}

void CountCandidate::finish() {
  const Segments segments = relocate_cuts(partition());
  if (segments != partition().segments()) fit_.hold(segments);
}

// Working values hold only near the rate of their own segment, so they cannot be shared out among a
// chain's regimes. Plain ones are moved to the rates that its memberships give.
RegressionFit CountCandidate::as_regression() const {
  RegressionFit fit = fit_.linked(partition().segments());
  if (!partition().has_set_pools()) return fit;
  const auto& family = static_cast<const CountFamily&>(partition().objective().family);
  std::vector<Statistics> pools;
  for (const Pool& pool : fit.trial.partition.pools()) {
    Statistics& own = pools.emplace_back(pool.statistics);
    if (!fit_.is_plain() || total_weight(own) <= 0) continue;
    const double level = family.regime(partition().pools()[pools.size() - 1].statistics).level();
    own[3] += total_weight(own) * (square(level) - square(fit.trial.design().level(own)));
    own[2] = total_weight(own) * level;
  }
  fit.trial.partition.set_pools(pools);
  return fit;
}

Effects CountCandidate::effects(const Uncertainty& uncertainty) const {
  if (fit_.is_plain()) return Candidate::effects(uncertainty);
  return RegressionCandidate(as_regression()).effects(uncertainty);
}

void CountCandidate::describe(const Segments& /*segments*/, const Regimes& /*regimes*/,
                              Record& report) const {
  const RegressionCandidate linked(as_regression());
  const Regimes regimes = linked.partition().posteriors();
  Result result = linked.result(partition().segments(), regimes);
  // A plain rate is compared, and so drawn, as that of its whole regime.
  for (int i = 0; fit_.is_plain() && i < partition().size(); ++i) {
    const Segment& segment = partition()[i];
    SegmentLine& line = result.lines[i];
    line.level = static_cast<const RegressionRegime&>(*regimes[segment.regime]).belief().mean[0];
    span_rows(line, *linked.fit().series, segment.begin, segment.end);
  }
  report["result"] =
      vsbt::describe(std::move(result), *linked.fit().series, linked.fit().background);
}

SharedCandidate CountCandidate::held_at(const Segments& segments) const {
  CountFit held = fit_;
  held.hold(segments);
  return std::make_shared<CountCandidate>(std::move(held));
}

}  // namespace vsbt
