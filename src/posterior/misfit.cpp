#include "posterior/misfit.h"

#include <utility>

#include "posterior/portmanteau.h"

namespace vsbt {
namespace {

// The test counts only beyond what chance reaches in about one series of forty.
constexpr double kChanceOfMisfit = 0.14;

// Even in a long series that is about half of its degrees of freedom, and it looks for one kind of
// flaw alone. So a misfit this many times larger than it shows can never be ruled out.
constexpr double kUnseenMisfit = 1.5;

// The prices that are mixed, in deviations of their logistic law. Beyond them lies 1/300 of it.
constexpr int kPrices = 12;
constexpr double kPriceStep = 0.5;

// A change's own odds are like a logistic price of scale 1, and the scales add in squares.
double price_scale(const Misfit& misfit) { return std::sqrt(square(misfit.feared) - 1); }

}  // namespace

Misfit misfit_of(const Partition& partition) {
  // Whoever gives the prior has asked for the posterior of that very model.
  if (partition.objective().settings.regime_prior.is_given()) return {};
  const auto [chi_square, freedom, runs] = test_fit(partition);
  double shown = 1;
  if (freedom > 0) {
    const double deviations = std::sqrt(2 * std::log(runs / kChanceOfMisfit));
    shown = std::fmax((chi_square - deviations * std::sqrt(2.0 * freedom)) / freedom, 1);
  }
  return {shown, shown * kUnseenMisfit};
}

double highest_price(const Misfit& misfit) { return kPrices * kPriceStep * price_scale(misfit); }

void allow_for_misfit(Chain& chain, const Misfit& misfit) {
  if (misfit.feared == 1) return;
  const int counts = chain.edges.back().count + 1;
  Column law(counts);
  for (int count = 0; count < counts; ++count) law[count] = std::log(chain.probability_of(count));
  const Column count = Column::LinSpaced(counts, 0, counts - 1);
  Column mixed = Column::Zero(counts);
  double before = 0;
  for (int i = 0; i <= kPrices; ++i) {
    const double through = i < kPrices ? chance_of((i + 0.5) * kPriceStep) : 1;
    const Column priced = law - i * kPriceStep * price_scale(misfit) * count;
    const Column odds = (priced - priced.maxCoeff()).unaryExpr(&exp_or_zero);
    mixed += (through - std::exchange(before, through)) / odds.sum() * odds;
  }
  chain.set_counts(mixed);
}

}  // namespace vsbt
