#include "regimes/count/outcome_family.h"

#include "regimes/change_odds.h"
#include "regimes/count/log_beta.h"
#include "regimes/count/tally.h"

namespace vsbt {
namespace {

// A chain is credited with so many switches from each outcome. Its prior then vanishes where it
// would never switch, so a few long runs are regimes, and only many are dependence.
constexpr double kPriorSwitches = 2;

// The noise of a working value is known, as if from so many rows.
constexpr double kKnownNoiseRows = 1e6;

std::shared_ptr<const CountFamily> independent_trials(const Counts& counts, Monitor& monitor) {
  const Column none = Column::Zero(counts.rows());
  return tally(counts, {none, none}, 0, monitor);
}

}  // namespace

Outcomes::Outcomes(const Counts& counts) : value(counts.rows(), -1), previous(counts.rows()) {
  for (int t = 0, last = -1; t < rows(); ++t) {
    previous[t] = last;
    if (!counts.has_value(t)) continue;
    value[t] = static_cast<std::int8_t>(counts.value[t]);
    last = t;
  }
}

int Outcomes::context(int t) const {
  if (previous[t] < 0) return kContexts - 2;
  const int distance = t - previous[t];
  return value[previous[t]] + (distance == 1 ? 0 : 2 + 2 * (distance % 2));
}

void Outcomes::accumulate(int begin, int end, Statistics& sum) const {
  for (int t = begin; t < end; ++t) {
    if (!has_value(t)) continue;
    const int own = context(t);
    ++sum[0];
    ++sum[2 - value[t]];
    sum[4 - value[t]] += t % 2;
    ++sum[stays_at(own) + (own + value[t]) % 2];
  }
}

double OutcomeRegime::chance_at(int t) const {
  if (in_step.size() > 0) return in_step[t % 2];
  const double usual = chance_of(level.mean);
  const int last = outcomes_.previous[t];
  if (last < 0) return usual;
  return usual + std::pow(correlation.mean, t - last) * (outcomes_.value[last] - usual);
}

void OutcomeRegime::score_rows(int begin, RowScores out) const {
  out.setZero();
  for (int i = 0; i < out.rows(); ++i) {
    if (!outcomes_.has_value(begin + i)) continue;
    const double chance = chance_at(begin + i);
    const auto residual = static_cast<float>((outcomes_.value[begin + i] - chance) /
                                             std::sqrt(chance * (1 - chance)));
    out.row(i) << residual, residual * residual - 1, 1;
  }
}

Record OutcomeRegime::describe() const {
  const double reversion = 1 - correlation.mean;
  const double error = std::sqrt(correlation.variance);
  Matrix whitening(2, 2);
  whitening << reversion * std::sqrt(level.variance), 0, -level.mean * error, error;
  return Record::of({{"mean", Vector(Eigen::Vector2d(reversion * level.mean, correlation.mean))},
                     {"whitening", whitening},
                     {"shape", kKnownNoiseRows / 2},
                     {"rate", kKnownNoiseRows / 2},
                     {"df", kKnownNoiseRows},
                     {"mode_shares", Column()}});
}

// A chance of switching is near what independence would make it, or leans to strict alternation as
// the far part of a rate leans to 0.
OutcomeFamily::OutcomeFamily(const Counts& counts, Monitor& monitor)
    : outcomes_(counts),
      sums_(outcomes_, monitor),
      independent_(independent_trials(counts, monitor)),
      priors_{},
      monitor_(monitor) {
  for (const int from : {0, 1}) {
    const double odds_of_staying = std::exp((2 * from - 1) * counts.overall_link());
    priors_[from] = {BetaPart{0, kPriorSwitches, kPriorSwitches * (1 + odds_of_staying)},
                     BetaPart{0, kPriorSwitches, kFarShape}};
    for (BetaPart& part : priors_[from])
      part.log_share = -std::log(2) - log_beta(part.hits, part.misses);
  }
}

BetaMixture OutcomeFamily::update(const Statistics& statistics, int context) const {
  const int stays = Outcomes::stays_at(context);
  return updated(priors_[context % 2], statistics[stays + 1], statistics[stays]);
}

Eigen::Array3d OutcomeFamily::evidences(const Statistics& statistics) const {
  double sum = 0;
  for (int context = 0; context < Outcomes::kContexts; ++context) {
    if (statistics.segment<2>(Outcomes::stays_at(context)).sum() <= 0) continue;
    monitor_.tick(100);
    const BetaMixture parts = update(statistics, context);
    sum += log_add(parts[0].log_share, parts[1].log_share);
  }
  const Eigen::Array2d odd = statistics.segment<2>(3);
  const Eigen::Array2d even = statistics.segment<2>(1).array() - odd;
  return {independent_->evidence(statistics), sum,
          independent_->evidence_of(even[0], even[1]) + independent_->evidence_of(odd[0], odd[1])};
}

double OutcomeFamily::evidence(const Statistics& statistics) const {
  if (row_count(statistics) <= 0) return 0;
  const Eigen::Array3d kinds = evidences(statistics);
  return log_add(kinds[0], log_add(kinds[1], kinds[2])) - std::log(3);
}

double OutcomeFamily::level(const Statistics& statistics) const {
  const Eigen::Array2d moves =
      (statistics.segment<2>(Outcomes::stays_at(0)) + statistics.segment<2>(Outcomes::stays_at(1)))
          .array()
          .max(0.0);
  return independent_->level(statistics) + std::log((moves[0] + 1) / (moves[1] + 1));
}

OutcomeRegime OutcomeFamily::regime(const Statistics& statistics) const {
  const CountRegime plain = independent_->regime(statistics);
  const Eigen::Array3d kinds = evidences(statistics);
  // Rows in step are summed up by the chain that has their neighbours.
  const double chained = chance_of(log_add(kinds[1], kinds[2]) - kinds[0]);
  OutcomeRegime regime(outcomes_);
  if (kinds[2] > log_add(kinds[0], kinds[1])) {
    const Eigen::Array2d hits(statistics[1] - statistics[3], statistics[3]);
    const Eigen::Array2d misses(statistics[2] - statistics[4], statistics[4]);
    regime.in_step = (hits + 0.5) / (hits + misses + 1);
  }
  regime.log_chances = Statistics::Zero(statistics.size());
  regime.log_chances.head(3) = (1 - chained) * plain.expected_log_density();
  // Of switching, from 0 and from 1.
  Eigen::Array2d chances(chance_of(plain.level()), chance_of(-plain.level()));
  for (int context = 0; context < Outcomes::kContexts; ++context) {
    MeanAndVariance own;
    for (const BetaPart& part : normalised(update(statistics, context))) {
      const double share = std::exp(part.log_share);
      const double total = part.hits + part.misses;
      regime.log_chances.segment<2>(Outcomes::stays_at(context)).array() +=
          chained * share *
          (Eigen::Array2d(digamma(part.misses), digamma(part.hits)) - digamma(total));
      own.mean += share * part.hits / total;
      own.variance += share * part.hits * part.misses / (square(total) * (total + 1));
    }
    if (context > 1) continue;
    chances[context] += chained * (own.mean - chances[context]);
    regime.correlation.variance += own.variance;
  }
  regime.correlation.mean = 1 - chances.sum();
  // Runs make a rate less precise, and alternation more.
  regime.level = {std::log(chances[0] / chances[1]),
                  plain.link_moments().second * (2 / chances.sum() - 1)};
  return regime;
}

std::vector<Contrast> OutcomeFamily::contrast(const Side& before, const Side& after) const {
  const OutcomeRegime first = regime(before.regime);
  const OutcomeRegime second = regime(after.regime);
  const double rows = 2 / (1 / std::max(row_count(before.regime), 1.0) +
                           1 / std::max(row_count(after.regime), 1.0));
  const auto compare = [rows](const char* aspect, MeanAndVariance from, MeanAndVariance to) {
    Contrast own{aspect, 0, 0, from.mean, to.mean, from.variance, to.variance};
    own.variance = from.variance + to.variance;
    own.probability =
        probability_of_change(square(to.mean - from.mean) / own.variance, 1, kInfinity, rows);
    return own;
  };
  std::vector<Contrast> both{compare("level", first.level, second.level),
                             compare("dynamics", first.correlation, second.correlation)};
  const double any = both[0].probability + (1 - both[0].probability) * both[1].probability;
  for (Contrast& own : both) own.probability /= any;
  return both;
}

}  // namespace vsbt
