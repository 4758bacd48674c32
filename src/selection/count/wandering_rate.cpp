#include "selection/count/wandering_rate.h"

#include <utility>

#include "search/grouping.h"
#include "selection/count/count_candidate.h"
#include "selection/count/rate_jumps.h"
#include "selection/regression/trial_runner.h"

namespace vsbt {
namespace {

// In deviations. Several scales are looked at, each of which has its chance.
constexpr double kPersistent = 2.5;
// A wandering rate can imitate any run of small steps, and its score sums over all its paths where
// that of fixed rates counts one number of cuts. So it needs positive evidence: about 7 to 1.
constexpr double kWanderCost = 2;
constexpr int kMostRateRounds = 3;

class WanderingRate final : public CountCandidate {
 public:
  WanderingRate(CountFit fit, RateJumps jumps, double log_prior)
      : CountCandidate(std::move(fit), log_prior), jumps_(std::move(jumps)) {
    const Drift& drift = jumps_.drift;
    const int rows = fit_.counts().rows();
    const double span = std::min((1 + drift.memory) / (1 - drift.memory), rows / 4.0);
    const Segments segments = segments_between(jumps_.cuts, rows);
    fit_.temper(segments, drift.dispersion, drift.variance() * span);
    // Levels that recur are one regime, unless that would undo a cut.
    const Partition grouped(partition().objective(),
                            group_segments(partition().objective(), segments));
    if (grouped.size() == count_of(segments)) fit_.regroup(grouped.segments());
  }

  double score() const override { return jumps_.score + log_prior_; }
  Record terms() const override {
    Record terms = CountCandidate::terms();
    terms["wander"] = true;
    return terms;
  }
  void finish() override { fit_.centre_season(); }
  Uncertainty uncertainty() const override;
  Effects effects(const Uncertainty& uncertainty) const override;
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const override;

 private:
  // The link of the mean rate about a level.
  double mean_level(const RateFilter& filter, double level) const {
    return level + filter.lean(level, jumps_.drift.variance());
  }

  RateJumps jumps_;
};

// The filter says how sure each jump is. Where else one may lie shows in the next few rows if the
// baseline moves, and otherwise in the means of long stretches, which the tempered family weighs.
Uncertainty WanderingRate::uncertainty() const {
  Uncertainty result;
  const auto add = [&result](const ChangePosterior& change, double sign) {
    result.probability.segment(change.first - 1, change.mass.size()) +=
        sign * change.existence * change.mass;
  };
  if (jumps_.drift.moves_baseline()) {
    result.no_change = std::exp(scan_jumps(fit_, jumps_, result.probability));
  } else {
    result = assess(partition());
    for (const ChangePosterior& change : std::exchange(result.changes, {})) add(change, -1);
    if (!jumps_.cuts.empty()) result.no_change = 1;
  }
  const std::vector<RateJumpProfile> profiles = profile_jumps(fit_, jumps_);
  for (int i = 0; i < count_of(profiles); ++i) {
    const double log_odds = profiles[i].log_total();
    result.changes.push_back(
        {std::exp(-log_add(0, -log_odds)), profiles[i].first, (profiles[i].gain - log_odds).exp()});
    add(result.changes.back(), 1);
    result.no_change *= 1 - result.changes.back().existence;
  }
  result.probability = result.probability.max(0.0).min(1.0);
  return result;
}

Effects WanderingRate::effects(const Uncertainty& /*uncertainty*/) const {
  const int rows = fit_.counts().rows();
  const RateFilter filter = filter_for(fit_, jumps_.drift);
  const bool moves_baseline = jumps_.drift.moves_baseline();
  const Eigen::Vector4d jump = Eigen::Vector4d::Unit(kLevel) - Eigen::Vector4d::Unit(kLastLevel);
  RateBelief belief = filter.start();
  filter.run(belief, 0, jumps_.end(0, rows), true);
  Effects effects;
  for (int i = 1; i <= count_of(jumps_.cuts); ++i) {
    const RateBelief before = belief;
    filter.run(belief, jumps_.begin(i), jumps_.end(i, rows), true);
    Contrast level;
    level.aspect = "level";
    const double baseline = fit_.multiplier().baseline_at(jumps_.begin(i) - 1);
    level.before =
        baseline + (moves_baseline ? before.link() : mean_level(filter, belief.mean[kLastLevel]));
    level.after = moves_baseline ? level.before + jump.dot(belief.mean)
                                 : baseline + mean_level(filter, belief.mean[kLevel]);
    level.variance_before =
        moves_baseline ? before.link_variance() : belief.covariance(kLastLevel, kLastLevel);
    level.variance_after =
        moves_baseline ? level.variance_before : belief.covariance(kLevel, kLevel);
    level.variance = jump.dot(belief.covariance * jump);
    level.probability = 1;
    effects.push_back({level});
  }
  return effects;
}

void WanderingRate::describe(const Segments& /*segments*/, const Regimes& /*regimes*/,
                             Record& report) const {
  const int rows = fit_.counts().rows();
  const RateFilter filter = filter_for(fit_, jumps_.drift);
  RateBelief belief = filter.start();
  Column level(rows);
  RateTrace trace(rows);
  for (int i = 0; i <= count_of(jumps_.cuts); ++i) {
    const int begin = jumps_.begin(i);
    const int end = jumps_.end(i, rows);
    filter.run(belief, begin, end, true, &trace);
    level.segment(begin, end - begin) =
        jumps_.drift.moves_baseline()
            ? trace.smoothed(begin, end)
            : Column::Constant(end - begin, mean_level(filter, belief.mean[kLevel]));
  }
  describe_with(level, trace.expected, jumps_.drift, belief, report);
}

}  // namespace

// The correlation of neighbouring residuals, then of their sums over ever longer blocks.
bool may_wander(const CountFit& fit) {
  const Counts& counts = fit.counts();
  const bool has_cuts = fit.partition().size() > count_of(fit.task().settings.known) + 1;
  if (has_cuts && counts.rows() <= kShortSeries) return true;
  std::vector<double> sums;
  for (int t = 0; t < counts.rows(); ++t) {
    if (!counts.has_value(t)) continue;
    const double rate = counts.rate(fit.links().at(t));
    const double variance =
        counts.plain_variance(t, rate) * (1 + fit.dispersion() * counts.reach(t, rate));
    sums.push_back((counts.value[t] - counts.size[t] * rate) / std::sqrt(variance));
  }
  while (sums.size() >= 16) {
    const Eigen::Map<const Column> all(sums.data(), count_of(sums));
    const double product = (all.head(all.size() - 1) * all.tail(all.size() - 1)).sum();
    if (product * std::sqrt(all.size()) > kPersistent * all.square().sum()) return true;
    for (std::size_t i = 0; 2 * i + 1 < sums.size(); ++i) sums[i] = sums[2 * i] + sums[2 * i + 1];
    sums.resize(sums.size() / 2);
  }
  return false;
}

// A drift learnt with no cuts is wide enough to hide some, and one learnt with all of them narrow
// enough to keep too many. So the cuts are pruned from both, and the drift is learnt again in turn.
SharedCandidate with_wandering_rate(const CountFit& fit, double log_prior) {
  const Task& task = fit.task();
  const std::vector<int> proposed = cuts_of(fit.partition().segments());
  RateJumps best;
  best.cuts = task.settings.known;
  learn_drift(fit, best);
  score_jumps(fit, best);
  std::vector<std::vector<int>> tried{best.cuts};
  std::vector<RateJumps> starts{best};
  if (proposed != best.cuts) {
    starts.push_back(best);
    starts.back().cuts = proposed;
    learn_drift(fit, starts.back());
  }
  for (RateJumps& jumps : starts) {
    jumps.cuts = proposed;
    for (int round = 0; round < kMostRateRounds; ++round) {
      prune_jumps(fit, jumps);
      if (std::find(tried.begin(), tried.end(), jumps.cuts) != tried.end()) break;
      tried.push_back(jumps.cuts);
      learn_drift(fit, jumps);
      score_jumps(fit, jumps);
      if (jumps.score > best.score) best = jumps;
    }
  }
  if (!task.settings.wander) log_prior -= kWanderCost;
  // The multiplier was fitted beside cuts that may now be gone.
  if (!fit.multiplier().empty() && best.cuts != proposed) {
    CountFit held = fit;
    held.hold(segments_between(best.cuts, task.input.rows()));
    RateJumps again = best;
    learn_drift(held, again);
    score_jumps(held, again);
    if (again.score > best.score) return std::make_shared<WanderingRate>(held, again, log_prior);
  }
  return std::make_shared<WanderingRate>(fit, best, log_prior);
}

}  // namespace vsbt
