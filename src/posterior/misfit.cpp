#include "posterior/misfit.h"

#include <utility>

namespace vsbt {
namespace {

constexpr int kPrices = 12;
constexpr double kPriceStep = 0.5;

}  // namespace

double misfit_of(const Partition& /*partition*/) {
  const char* given = getenv("MISFIT");
  return given ? atof(given) : 1;
}

double highest_price(double misfit) { return kPrices * kPriceStep * (misfit - 1); }

void allow_for_misfit(Chain& chain, double misfit) {
  if (misfit <= 1) return;
  const int counts = chain.edges.back().count + 1;
  Column law(counts);
  for (int count = 0; count < counts; ++count) law[count] = std::log(chain.probability_of(count));
  const Column count = Column::LinSpaced(counts, 0, counts - 1);
  Column mixed = Column::Zero(counts);
  double before = 0;
  for (int i = 0; i <= kPrices; ++i) {
    const double through = i < kPrices ? chance_of((i + 0.5) * kPriceStep) : 1;
    const Column priced = law - i * kPriceStep * (misfit - 1) * count;
    const Column odds = (priced - priced.maxCoeff()).unaryExpr(&exp_or_zero);
    mixed += (through - std::exchange(before, through)) / odds.sum() * odds;
  }
  chain.set_counts(mixed);
}

}  // namespace vsbt
