#include "background/noise/level_noise.h"

#include <array>

#include "base/priors.h"

namespace vsbt {
namespace {

// Long enough for the level to vary within one.
constexpr int kStretchRows = 128;
constexpr int kMostStretches = 32;

// The noise at a level of 0, as that at this share of the mean level.
constexpr std::array<double, 3> kShifts{0.02, 0.1, 0.5};

// A step beyond three deviations is a jump or a spike, and counts as one of three.
constexpr double kMostSquare = 9;

double next_level(const Series& series, int t, double level) {
  return series.observed[t] ? NoiseLaw::follow(level, series.value[t]) : level;
}

struct Stretch {
  Column squares;  // Of the steps.
  Column levels;   // Before them.
};

std::vector<Stretch> sample_stretches(const Series& series) {
  std::vector<Stretch> stretches;
  const int stride = std::max(series.size() / kMostStretches, kStretchRows);
  const double least = series.value.minCoeff();
  for (int begin = series.first; begin + 1 < series.size(); begin += stride) {
    Stretch stretch{Column(kStretchRows), Column(kStretchRows)};
    int count = 0;
    double level = series.value[begin];
    for (int t = begin + 1; t < std::min(begin + kStretchRows, series.size()); ++t) {
      // A machine that stands idle has no noise for any law to describe.
      const bool is_idle = series.value[t] == least && series.value[t - 1] == least;
      if (series.observed[t] && !is_idle) {
        stretch.squares[count] = series.squared_step(t);
        stretch.levels[count++] = level;
      }
      level = next_level(series, t, level);
    }
    if (count > 1 && stretch.squares.head(count).sum() > 0)
      stretches.push_back({stretch.squares.head(count), stretch.levels.head(count)});
  }
  return stretches;
}

double log_likelihood(const std::vector<Stretch>& stretches, const NoiseLaw& law) {
  double sum = 0;
  for (const Stretch& stretch : stretches) {
    Column squares = stretch.squares;
    LogProduct sizes;
    for (int i = 0; law.power > 0 && i < squares.size(); ++i) {
      const double size = law.size_at(stretch.levels[i]);
      squares[i] /= size;
      sizes.multiply(size);
    }
    sum -= (sizes.log() +
            count_of(squares) * std::log(squares.min(kMostSquare * squares.mean()).mean())) /
           2;
  }
  return sum;
}

}  // namespace

std::optional<LevelNoise> find_level_noise(const Series& series) {
  const double zero = -series.scale.centre / series.scale.unit;
  if (series.value.minCoeff() < zero - 1e-9 * std::abs(zero)) return std::nullopt;
  const double mean = series.value.mean() - zero;
  const std::vector<Stretch> stretches = sample_stretches(series);
  if (stretches.empty() || !(mean > 0)) return std::nullopt;
  const double steady = log_likelihood(stretches, {});
  const double seen =
      std::min(1.0, static_cast<double>(kStretchRows * kMostStretches) / series.size());
  std::optional<LevelNoise> best;
  for (const int power : {1, 2}) {
    for (const double shift : kShifts) {
      const NoiseLaw law{power, zero, shift * mean, (1 + shift) * mean};
      const double gain = log_likelihood(stretches, law) - steady;
      if (gain > (best ? best->gain * seen : 2 * kLevelNoiseCost)) best = {law, gain / seen};
    }
  }
  return best;
}

Column level_noise_sizes(const Series& series, const NoiseLaw& law) {
  Column sizes(series.size() + 1);
  double level = law.zero + law.typical - law.shift;
  for (int t = 0; t <= series.size(); ++t) {
    sizes[t] = law.size_at(level);
    if (t < series.size())
      level = t == series.first ? series.value[t] : next_level(series, t, level);
  }
  return sizes;
}

Series with_level_noise(Series series, const NoiseLaw& law) {
  series.weigh(level_noise_sizes(series, law).head(series.size()).inverse());
  series.noise_law = law;
  series.log_constant -= kLevelNoiseCost;
  return series;
}

}  // namespace vsbt
