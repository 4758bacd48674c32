#include "posterior/misfit.h"

#include <utility>

#include "posterior/portmanteau.h"

namespace vsbt {
namespace {

// The test counts only beyond what chance reaches in about one series of forty.
constexpr double kChanceOfMisfit = 0.14;

// It looks for one kind of flaw, and cannot see a slight one. So the misfit is taken to be twice
// what it shows, and a third of what passes for a change to be a flaw. In simulations that brings
// doubtful changes down to how often they are true, and leaves the plain ones sure.
constexpr double kUnseenMisfit = 2;
constexpr double kShareOfFlaws = 1.0 / 3;

// The prices that are mixed, in scales of their logistic law. Beyond them lies 1/300 of it.
constexpr int kPrices = 12;
constexpr double kPriceStep = 0.5;

// A change's own odds are like a logistic price of scale 1, and the scales add in squares.
double price_at(int step, const Misfit& misfit) {
  const double of_flaws = misfit.feared > misfit.shown ? -std::log1p(-kShareOfFlaws) : 0;
  return of_flaws + step * kPriceStep * std::sqrt(square(misfit.feared) - 1);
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
  return {shown, shown * kUnseenMisfit};
}

double highest_price(const Misfit& misfit) { return price_at(kPrices, misfit); }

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
    const Column priced = law - price_at(i, misfit) * count;
    const Column odds = (priced - priced.maxCoeff()).unaryExpr(&exp_or_zero);
    mixed += (through - std::exchange(before, through)) / odds.sum() * odds;
  }
  chain.set_counts(mixed);
}

}  // namespace vsbt
