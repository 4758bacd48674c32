#include "regimes/regression/variance_floor.h"

#include <optional>

#include "base/priors.h"

namespace vsbt {
namespace {

// Fewer spells are spikes or changes.
constexpr int kFewestSpells = 10;

// One or two values that leave a constant show no grid. They are spikes.
constexpr int kFewestFlickers = 3;

// Whether a grid through 0 with this step would have no place for the smaller of the two values.
bool is_off_grid(double one, double other) {
  const double steps = std::min(std::abs(one), std::abs(other)) / std::abs(one - other);
  return steps > 1e-12 && steps < 1 - 1e-6;
}

// With room for any weights, so that all models of a noiseless series share it. Lone spikes are
// left out, since Student noise takes them out of the sums.
double arithmetic_floor(const Column& values) {
  double squares = 0;
  for (int t = 2; t < count_of(values); ++t) {
    squares += std::min({square(values[t - 2]), square(values[t - 1]), square(values[t])});
  }
  return 4 * kRelativeFloor * std::max(squares, 1.0);
}

// A value rounded to a step h has probability at most 1, so density at most 1 / h, which a normal
// density reaches at variance h^2 / (2 pi). Values that seldom flicker off their grid point are
// quieter than that, so the floor is at most h^2 times the share that do: 0 for a noise-free step.
// Flickers that are few, or would be outliers even under that floor, are spikes if no grid suits
// them.
double rounding_floor(const Column& values, const Scale& scale) {
  double step = kInfinity;
  int least = 0;
  double last_move = 0;
  int flickers = 0;
  for (int t = 1; t < count_of(values); ++t) {
    const double move = values[t] - values[t - 1];
    flickers += static_cast<int>(move * last_move < 0);
    if (move != 0 && std::abs(move) < step) {
      step = std::abs(move);
      least = t;
    }
    last_move = move;
  }
  if (flickers < kFewestFlickers) return 0;
  const bool are_rare = flickers < kFewestSpells || kOutlierSquare * flickers < count_of(values);
  if (are_rare && is_off_grid(scale.to_user(values[least - 1]), scale.to_user(values[least])))
    return 0;
  return square(step) * std::min(1 / (2 * kPi), static_cast<double>(flickers) / count_of(values));
}

// The value that most often equals the one before it.
std::optional<double> most_repeated(const Column& values) {
  std::vector<double> repeats;
  for (int t = 1; t < count_of(values); ++t) {
    if (values[t] == values[t - 1]) repeats.push_back(values[t]);
  }
  std::sort(repeats.begin(), repeats.end());
  std::optional<double> best;
  std::ptrdiff_t most = 0;
  for (auto first = repeats.begin(); first != repeats.end();) {
    const auto last = std::upper_bound(first, repeats.end(), *first);
    if (last - first > most) best = *first;
    most = std::max(most, last - first);
    first = last;
  }
  return best;
}

// A value that turns up at random with probability p is at most 1 / p times likelier in a regime of
// its own, which holds that regime's deviation to p times the series'. One that turns up only in
// runs is a regime, so p is scaled by how often it stands alone, against what chance would give.
double atom_floor(const Column& values, double atom) {
  const int count = count_of(values);
  int hits = 0;
  int alone = 0;
  double squares = 0;
  std::vector<double> misses;
  for (int t = 0; t < count; ++t) {
    if (values[t] != atom) {
      misses.push_back(square(values[t] - atom));
      squares += misses.back();
      continue;
    }
    ++hits;
    alone +=
        static_cast<int>(t > 0 && t + 1 < count && values[t - 1] != atom && values[t + 1] != atom);
  }
  if (alone == 0) return 0;
  const double share = static_cast<double>(hits) / count;
  const double chance = std::min(share, alone / (count * square(1 - share)));
  // The median stands in where spikes would inflate the mean.
  return square(chance) * std::min(squares / count, 4 * (1 - share) * median_of(misses));
}

double floor_of(const Column& values, const Scale& scale) {
  const std::optional<double> atom = most_repeated(values);
  if (!atom) return arithmetic_floor(values);
  return std::max(
      {arithmetic_floor(values), rounding_floor(values, scale), atom_floor(values, *atom)});
}

}  // namespace

// A quarter of the rows, and runs that are on average no more than three times as long as chance
// makes them.
bool is_intermittent(const Series& series) {
  const double least = series.value.minCoeff();
  const double share = static_cast<double>((series.value == least).count()) / series.size();
  if (share < 0.25) return false;
  const int steps = series.size() - 1;
  const auto leavings =
      (series.value.head(steps) == least && series.value.tail(steps) > least).count();
  return leavings >= kFewestSpells && 3.0 * leavings > steps * share * (1 - share);
}

double variance_floor(const Series& series) {
  if (series.complete()) return floor_of(series.value, series.scale);
  Column values(std::count(series.observed.begin(), series.observed.end(), true));
  for (int t = 0, i = 0; t < series.size(); ++t) {
    if (series.observed[t]) values[i++] = series.value[t];
  }
  return floor_of(values, series.scale);
}

}  // namespace vsbt
