#include "posterior/misfit.h"

#include <utility>

#include "posterior/portmanteau.h"

namespace vsbt {
namespace {

// The test counts only beyond what chance reaches in about one series of forty.
constexpr double kChanceOfMisfit = 0.14;

// It looks for one kind of flaw and cannot see a slight one, while a search takes every flaw that
// it meets for a change. So only this share of the log odds that are left is trusted. With it,
// doubtful changes in simulations are as probable as they are true, and plain ones stay sure.
constexpr double kTrustedShare = 0.3;

// The prices that are mixed on each side of 0, in scales of their logistic law. Beyond them lies
// 1/500 of it.
constexpr int kPrices = 12;
constexpr double kPriceStep = 0.5;

// A change's own odds are like a logistic price of scale 1, and the scales add in squares.
double price_at(int step, const Misfit& misfit) {
  return step * kPriceStep * std::sqrt(square(misfit.feared) - 1);
}

}  // namespace

Misfit misfit_of(const Partition& partition) {
  const Settings& settings = partition.objective().settings;
  // Whoever gives the prior has asked for the posterior of that very model, as a refit has.
  if (settings.regime_prior.is_given() || settings.only_known) return {};
  const auto [chi_square, freedom, runs] = test_fit(partition);
  double shown = 1;
  if (freedom > 0) {
    const double deviations = std::sqrt(2 * std::log(runs / kChanceOfMisfit));
    shown = std::fmax((chi_square - deviations * std::sqrt(2.0 * freedom)) / freedom, 1);
  }
  return {shown, shown / kTrustedShare};
}

double highest_price(const Misfit& misfit) { return price_at(kPrices, misfit); }

void allow_for_misfit(Chain& chain, const Misfit& misfit) {
  if (misfit.feared == 1 || chain.count_listed() == 0) return;
  const int counts = chain.edges.back().count + 1;
  Column law(counts);
  for (int count = 0; count < counts; ++count) law[count] = std::log(chain.probability_of(count));
  const Column dropped = (chain.count_listed() - Column::LinSpaced(counts, 0, counts - 1)).max(0.0);
  Column mixed = Column::Zero(counts);
  double before = 0;
  for (int i = -kPrices; i <= kPrices; ++i) {
    const double through = i < kPrices ? chance_of((i + 0.5) * kPriceStep) : 1;
    const Column priced = law + price_at(i, misfit) * dropped;
    const Column odds = (priced - priced.maxCoeff()).unaryExpr(&exp_or_zero);
    mixed += (through - std::exchange(before, through)) / odds.sum() * odds;
  }
  chain.set_counts(mixed);
}

}  // namespace vsbt
