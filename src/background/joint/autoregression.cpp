#include "background/joint/autoregression.h"

namespace vsbt {
namespace {

// Anything nearer to 1 is left to a wandering baseline.
constexpr double kHighestReflection = 0.995;
// Orders are tried until this many in a row have not helped.
constexpr int kPatience = 2;

}  // namespace

Autoregression fit_autoregression(const Column& values, const Column& present, int fitted,
                                  int lowest_order, int highest_order) {
  const double rows = std::max(present.sum(), 1.0);
  // Schwarz's criterion, and each lag halves the prior probability.
  const double lag_cost = std::log(rows) / 2 + std::log(2);
  const auto score = [rows](const Autoregression& fit) {
    return -rows * std::log(fit.variance_ratio) / 2 - fit.cost;
  };
  Autoregression best;
  Autoregression fit;
  Column forward = values;
  Column backward = values;
  Column usable = present;
  for (int order = 1; order <= highest_order && order <= best.ar.size() + kPatience; ++order) {
    const int length = std::max(count_of(values) - order, 0);
    auto ahead = forward.tail(length);
    auto behind = backward.head(length);
    usable.head(length) *= present.tail(length);
    const auto pairs = usable.head(length);
    const double squares = (pairs * (ahead.square() + behind.square())).sum();
    // A few pairs, as among many gaps, say too little.
    const bool enough = squares > 0 && 10 * pairs.sum() > rows;
    double reflection = enough ? 2 * (pairs * ahead * behind).sum() / squares : 0;
    if (order == 1) {
      // Centring lowers the first correlation.
      if (enough) reflection += fitted * (1 + reflection) / (rows + fitted);
      best.first_correlation = fit.first_correlation = reflection;
    }
    reflection = std::clamp(reflection, -kHighestReflection, kHighestReflection);
    const Vector earlier = fit.ar - reflection * fit.ar.reverse();
    fit.ar.resize(order);
    fit.ar.head(order - 1) = earlier;
    fit.ar[order - 1] = reflection;
    if (enough) {
      fit.variance_ratio *=
          std::max((pairs * (ahead - reflection * behind).square()).sum(), 1e-12 * squares) /
          std::max((pairs * ahead.square()).sum(), 1e-12 * squares);
    }
    fit.cost += lag_cost;
    if (order <= lowest_order || score(fit) > score(best)) best = fit;
    for (int i = 0; i < length; ++i) {
      const double next = ahead[i];
      ahead[i] -= reflection * behind[i];
      behind[i] -= reflection * next;
    }
  }
  return best;
}

}  // namespace vsbt
