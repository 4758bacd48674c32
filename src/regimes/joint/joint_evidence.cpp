#include "regimes/joint/joint_evidence.h"

#include "regimes/joint/correlation.h"
#include "regimes/joint/sparsity.h"

namespace vsbt {
namespace {

// A variance that differs is inverse gamma, with one row's information. Its density is nearly level
// from a tenth of the typical variance to ten times it.
constexpr double kNoiseShape = 0.5;
constexpr double kNoiseRate = 0.1;
// The variance of shifts in all columns that only many together can show: a seventh of a deviation.
constexpr double kFaintShift = 0.02;

// Hypotheses, added one by one with their log prior plus log odds, and the mean of their estimates.
struct Average {
  template <typename Estimate>
  void add(double log_weight, const Estimate& own) {
    log_total = log_add(log_total, log_weight);
    estimate += exp_or_zero(log_weight - log_total) * (own - estimate);
  }

  double log_total;
  Column estimate;
};

// The part of the log odds of a variance other than 1 that depends on the freedom alone.
double noise_constant(double freedom) {
  static const double prior = kNoiseShape * std::log(kNoiseRate) - std::lgamma(kNoiseShape);
  return prior + std::lgamma(kNoiseShape + freedom / 2);
}

Column log_odds_of_noise(const Column& scatter, const Column& freedom) {
  Column odds = scatter / 2 - (kNoiseShape + freedom / 2) * (kNoiseRate + scatter / 2).log();
  double constant = 0;
  for (int j = 0; j < odds.size(); ++j) {
    if (j == 0 || freedom[j] != freedom[j - 1]) constant = noise_constant(freedom[j]);
    odds[j] += constant;
  }
  return odds;
}

// The noise is typical at even odds, as for one series.
Average weigh_noise(const Column& scatter, const Column& freedom) {
  Average noise{std::log(0.5), Column::Ones(scatter.size())};
  const Movers movers = weigh_movers(log_odds_of_noise(scatter, freedom));
  // Two imaginary rows keep the estimate of a short regime from being too small.
  noise.add(std::log(0.25) + movers.log_odds,
            1 + movers.probability * ((scatter + 2) / (freedom + 2) - 1));
  const Column all_scatter = Column::Constant(1, scatter.sum());
  const Column all_freedom = Column::Constant(1, freedom.sum());
  noise.add(std::log(0.25) + log_odds_of_noise(all_scatter, all_freedom)[0],
            Column::Constant(scatter.size(), (all_scatter[0] + 2) / (all_freedom[0] + 2)));
  return noise;
}

// The estimate is the share of each mean that is kept. `free` is 1 for the columns that count.
Average weigh_levels(const Column& mean, const Column& error, const Column& spread,
                     const Column& free) {
  Average level{std::log(0.1), Column::Zero(mean.size())};
  const Movers movers = weigh_movers(free * log_odds_of_effect(mean, error, spread));
  const Column width = spread + mean.square();
  level.add(std::log(0.5) + movers.log_odds, movers.probability * width / (width + error));
  const auto add_shifts_in_all = [&](double variance, double cost) {
    const Column kept = free * variance / (variance + error);
    LogProduct narrowing;
    for (int j = 0; j < kept.size(); ++j) narrowing.multiply(std::max(1 - kept[j], 1e-30));
    const double log_odds = (narrowing.log() + (kept * mean.square() / error).sum()) / 2;
    level.add(std::log(0.2) + log_odds - cost, kept * free);
  };
  add_shifts_in_all(kFaintShift, 0);
  // Otherwise their variance is estimated from them, and charged by Schwarz's criterion.
  const Column weight = free / (error + kFaintShift);
  const double variance = (weight * (mean.square() - error)).sum() / weight.sum();
  if (variance > 0) add_shifts_in_all(variance, std::log1p(free.sum()) / 2 + 1);
  return level;
}

}  // namespace

JointBelief believe(const JointPrior& prior, const JointLayout& layout, const Statistics& sums) {
  const Column zero = Column::Zero(layout.columns);
  JointBelief belief{zero, zero, zero + 1, {}, 0};
  if (row_count(sums) < 0.5) return belief;
  const Column present = (layout.count(sums) > 0.5).cast<double>();
  const Column free = present * prior.has_level;
  const Column count = present * layout.count(sums);
  const Column weight = layout.weight(sums).max(1e-100);
  const Column mean = free * layout.mean(sums);
  const Column freedom = (count - free).max(0);
  const Column scatter =
      present *
      layout.scatter(sums, mean).max(prior.least_variance * weight * freedom / count.max(1));
  belief.evidence = -(count.sum() * kLogTwoPi + scatter.sum()) / 2;
  if (prior.noise_varies) {
    Average noise = weigh_noise(scatter, freedom);
    belief.evidence += noise.log_total;
    belief.variance = std::move(noise.estimate);
  }
  if ((free > 0).any()) {
    const Column error = (free > 0).select(belief.variance / weight, 1);
    Average level = weigh_levels(mean, error, prior.spread, free);
    belief.evidence +=
        level.log_total - (free * belief.variance.log() + mean.square() / error).sum() / 2;
    belief.kept = free * level.estimate;
    belief.mean = belief.kept * mean;
  }
  if (layout.has_products) {
    const Correlation correlation(layout, sums, mean, prior.least_variance);
    const double log_either = log_add(0, correlation.log_odds());
    belief.evidence += log_either - std::log(2);
    belief.correlation = -std::expm1(-log_either) * correlation.shrunk();
    belief.correlation.diagonal().setOnes();
  }
  return belief;
}

}  // namespace vsbt
