#include "regimes/count/count_family.h"

#include <tuple>
#include <utility>

#include "base/priors.h"
#include "regimes/count/log_beta.h"

namespace vsbt {

void Tallies::accumulate(int begin, int end, Statistics& sum) const {
  for (int t = begin; t < end; ++t) {
    sum[0] += static_cast<double>(has_value(t));
    sum[1] += hits[t];
    sum[2] += misses[t];
  }
}

BetaMixture updated(BetaMixture prior, double hits, double misses) {
  for (BetaPart& part : prior) {
    // Rounding, or an offset on the log odds, can leave a sum just below 0.
    part.hits += std::max(hits, 0.0);
    part.misses += std::max(misses, 0.0);
    part.log_share += log_beta(part.hits, part.misses);
  }
  return prior;
}

BetaMixture normalised(BetaMixture parts) {
  const double log_odds = parts[0].log_share - parts[1].log_share;
  parts[0].log_share = -log_add(0, -log_odds);
  parts[1].log_share = -log_add(0, log_odds);
  return parts;
}

Statistics CountRegime::expected_log_density() const {
  const auto log_share_of = [](double own, double other) {
    // The difference of two digammas would lose a small share of a large number.
    return own > 1e6 ? -std::log1p(other / (own - 0.5)) : digamma(own) - digamma(own + other);
  };
  return Eigen::Vector3d(
      0, expect([&](const BetaPart& part) { return log_share_of(part.hits, part.misses); }),
      expect([&](const BetaPart& part) { return log_share_of(part.misses, part.hits); }));
}

// Pearson residuals. Those of rare events are far from normal, so their squares are not scanned.
void CountRegime::score_rows(int begin, RowScores out) const {
  const double odds = std::exp(level() + tallies_.shift);
  for (int i = 0; i < out.rows(); ++i) {
    const int t = begin + i;
    const double variance = odds * std::max(tallies_.hits[t] + tallies_.misses[t], 0.0);
    const bool scored = variance > 0;
    const double excess = tallies_.hits[t] - odds * tallies_.misses[t];
    const double residual = scored ? std::clamp(excess / std::sqrt(variance), -1e6, 1e6) : 0;
    out(i, 0) = static_cast<float>(residual);
    out(i, 1) = scored ? static_cast<float>(square(residual) - 1) : 0;
    out(i, 2) = static_cast<float>(scored);
  }
}

double CountRegime::level() const {
  const auto odds = [](const BetaPart& part) { return part.hits / part.misses; };
  const auto chance = [&](const BetaPart& part) { return 1 / (1 + 1 / odds(part)); };
  const auto complement = [&](const BetaPart& part) { return 1 / (1 + odds(part)); };
  return std::log(expect(chance) / expect(complement)) - tallies_.shift;
}

double CountRegime::level_variance() const {
  return expect([](const BetaPart& part) { return 1 / part.hits + 1 / part.misses; });
}

std::pair<double, double> CountRegime::link_moments() const {
  const auto centre = [](const BetaPart& part) {
    return digamma(part.hits) - digamma(part.misses);
  };
  const double mean = expect(centre);
  return {mean - tallies_.shift, expect([&](const BetaPart& part) {
            return log_gamma_variance(part.hits) + log_gamma_variance(part.misses) +
                   square(centre(part) - mean);
          })};
}

Record CountRegime::describe() const {
  return Record::of({{"level", level()}, {"variance", level_variance()}});
}

CountFamily::CountFamily(Tallies tallies, double centre, Monitor& monitor)
    : tallies_(std::move(tallies)), sums_(tallies_, monitor), prior_{}, monitor_(monitor) {
  const double odds = std::exp(centre + tallies_.shift);
  prior_[0] = {std::log(1 - kFarShare), 1 + odds, 1 + 1 / odds};
  prior_[1] = {std::log(kFarShare), kFarShape * (1 + odds / kFarReach),
               kFarShape * (1 + 1 / (odds * kFarReach))};
  for (BetaPart& part : prior_) part.log_share -= log_beta(part.hits, part.misses);
}

double CountFamily::evidence_of(double hits, double misses) const {
  if (hits <= 0 && misses <= 0) return 0;
  monitor_.tick(100);
  const BetaMixture parts = updated(prior_, hits, misses);
  return log_add(parts[0].log_share, parts[1].log_share);
}

CountRegime CountFamily::regime(const Statistics& statistics) const {
  return {tallies_, normalised(updated(prior_, statistics[1], statistics[2]))};
}

double CountFamily::level(const Statistics& statistics) const {
  return std::log((std::max(statistics[1], 0.0) + prior_[1].hits) /
                  (std::max(statistics[2], 0.0) + prior_[1].misses));
}

double CountFamily::log_likelihood(const Statistics& statistics, double level) const {
  const double odds = std::exp(level + tallies_.shift);
  return -std::max(statistics[1], 0.0) * std::log1p(1 / odds) -
         std::max(statistics[2], 0.0) * std::log1p(odds);
}

std::vector<Contrast> CountFamily::contrast(const Side& before, const Side& after) const {
  Contrast level;
  level.aspect = "level";
  std::tie(level.before, level.variance_before) = regime(before.regime).link_moments();
  std::tie(level.after, level.variance_after) = regime(after.regime).link_moments();
  level.variance = level.variance_before + level.variance_after;
  level.probability = 1;
  return {level};
}

}  // namespace vsbt
