#include "watch/row_law.h"

#include "regimes/count/counts.h"

namespace vsbt {

namespace {

// A count is a number of hits, and successes have their misses too.
struct Odds {
  Odds(const RowLaw& law, const WatchedRow& row, double centre)
      : rate(std::exp(law.within_reach(centre))),
        rest(law.of == RowLaw::Of::kSuccesses ? 1 / (1 + rate) : 1),
        expected(row.size * rate * rest) {}
  // That of the row about its link, with no dispersion.
  double information() const { return expected * rest; }

  double rate;
  double rest;  // The chance of a miss.
  double expected;
};

}  // namespace

double RowLaw::unit(const WatchedRow& row, double centre) const {
  if (!is_counted()) return row.size;
  const Odds odds(*this, row, centre);
  const double others = of == Of::kCounts ? odds.expected : row.size - 1;
  return (1 + dispersion * others) / odds.information();
}

double RowLaw::error(const WatchedRow& row, double centre) const {
  if (!is_counted()) return row.value - centre;
  const Odds odds(*this, row, centre);
  return (row.value - odds.expected) / odds.information();
}

double RowLaw::jump_to(const WatchedRow& row, double centre, double variance) const {
  // Two deviations: smaller jumps are still found, and larger ones show in the row itself.
  const double usual = 4 * variance;
  if (!is_counted()) return std::max(usual, square(row.value - centre));
  const Odds odds(*this, row, centre);
  // A gamma belief of this variance has room for as many hits as there were, or misses.
  double surplus = row.value / odds.expected;
  if (of == Of::kSuccesses)
    surplus = std::max(surplus, (row.size - row.value) / (row.size * odds.rest));
  const double ratio = (row.value + 0.5) / (odds.expected + 0.5);
  // However rare the events are, a rate seldom moves by more than a factor of e.
  return std::max({std::min(usual, 1.0), square(std::log(ratio)),
                   square(surplus - 1) / std::max(surplus, 1.0)});
}

double RowLaw::density(const WatchedRow& row, double centre, double variance, double df) const {
  if (!is_counted()) {
    // Within 1% of the ratio of gamma functions, and exact for a normal law.
    const double constant = df / (df + 0.25);
    const double fall = (df + 1) / 2 * std::log(1 + square(row.value - centre) / (variance * df));
    return constant * std::exp(-fall) / std::sqrt(2 * kPi * variance);
  }
  const Odds odds(*this, row, centre);
  const double excess = std::max(variance * odds.information() - 1, 0.0);
  if (of == Of::kCounts)
    return std::exp(log_count_mass(row.value, odds.expected, excess / odds.expected));
  // More than a half would heap the rate at 0 and 1.
  const double spread = excess > 0 ? std::min(excess / (row.size - 1 + excess), 0.5) : 0;
  // The rarer outcome has the chance that keeps its digits.
  const bool misses = odds.rate > 1;
  return std::exp(log_success_mass(misses ? row.size - row.value : row.value, row.size,
                                   odds.rest * (misses ? 1 : odds.rate), spread));
}

LinkReading RowLaw::read(const WatchedRow& row, double centre, double uncertainty,
                         double variance) const {
  if (!is_counted()) return {row.value - centre, variance};
  // A gamma or beta belief gains the hits and misses, less what their dispersion takes away.
  const Odds odds(*this, row, centre);
  const double worth = uncertainty / (variance * odds.information());
  const double missed =
      of == Of::kCounts ? odds.expected : odds.rate * odds.rest * (row.size - row.value);
  const double move = std::log1p(worth * odds.rest * row.value) - std::log1p(worth * missed);
  const double after =
      variance * odds.information() / Odds(*this, row, centre + move).information();
  return {move * (uncertainty + after) / uncertainty, after};
}

}  // namespace vsbt
