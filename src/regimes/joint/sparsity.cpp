#include "regimes/joint/sparsity.h"

namespace vsbt {
namespace {

constexpr double kHighestRate = 0.9;
// Odds beyond exp(30) are certainty, and their excess is added apart so that no product overflows.
constexpr double kCertain = 30;

}  // namespace

Movers weigh_movers(const Column& log_odds, bool tells_which) {
  const int columns = count_of(log_odds);
  const Column odds = log_odds.min(kCertain).max(-kCertain).exp();
  Movers movers{kImpossible, Column::Zero(tells_which ? columns : 0)};
  int rates = 0;
  double weights = 0;
  for (double next = 0.5 / std::max(columns, 1); next < 4 * kHighestRate; next *= 4, ++rates) {
    const double rate = std::min(next, kHighestRate);
    LogProduct product;
    for (int j = 0; j < columns; ++j) product.multiply(1 + rate * (odds[j] - 1));
    weights += 1.0 / (rates + 1);
    const double own = product.log() - std::log(rates + 1);
    movers.log_odds = log_add(movers.log_odds, own);
    if (!tells_which) continue;
    const double share = exp_or_zero(own - movers.log_odds);
    movers.probability += share * (rate * odds / (1 + rate * (odds - 1)) - movers.probability);
  }
  movers.log_odds += (log_odds - kCertain).max(0).sum() - std::log(weights);
  return movers;
}

Movers weigh_movers(const Column& moves, const Column& stays, bool tells_which) {
  Movers movers = weigh_movers((moves - stays).min(kCertain), tells_which);
  movers.log_odds += stays.max(moves - kCertain).sum();
  return movers;
}

Column log_odds_of_effect(const Column& estimate, const Column& variance,
                          const Column& squared_width) {
  const Column width = squared_width + variance;
  return (2 / kPi * variance * width / (width + estimate.square()).square()).log() / 2 +
         estimate.square() / (2 * variance);
}

}  // namespace vsbt
