#include "background/season/idle_hours.h"

#include "background/season/period_guess.h"

namespace vsbt {
namespace {

// A tenth of the deviation at the busy hours: a rest then gains too little to pay for its cuts.
constexpr double kVarianceShare = 0.01;
// Fewer rests could as well be regimes.
constexpr int kLeastRests = 4;

}  // namespace

double idle_hours_floor(const Series& series, const std::vector<double>& periods) {
  const int rows = series.size();
  const auto is_flat = [&series](int t) {
    return series.value[t] == series.value[t - 1] && series.is_usable(t);
  };
  for (const double period : periods) {
    const int lag = static_cast<int>(std::lround(period));
    int flat = 0;
    int recurring = 0;
    int rests = 0;
    int busy = 0;
    for (int t = lag + 2; t < rows; ++t) {
      if (!is_flat(t)) {
        busy += static_cast<int>(series.value[t - 1] != series.value[t - 2]);
        continue;
      }
      ++flat;
      if (!is_flat(t - lag) || series.value[t] != series.value[t - lag]) continue;
      ++recurring;
      rests += static_cast<int>(!is_flat(t - 1));
    }
    // Most flat rows recur, and between the rests the values keep moving.
    if (rests < kLeastRests || 2 * recurring < flat || busy < rests) continue;
    const Column moves = series.value.tail(rows - lag) - series.value.head(rows - lag);
    if ((moves != 0).any()) return kVarianceShare * robust_variance(moves.square()) / 2;
  }
  return 0;
}

}  // namespace vsbt
