#include "background/joint/spikes.h"

#include "background/season/period_guess.h"

namespace vsbt {
namespace {

// In deviations. Gaussian noise strays this far from a running median once in thousands of rows.
constexpr double kSpikeDistance = 4;
// A median of five leaves a stretch of three, the shortest segment, as it is.
constexpr int kMedianRows = 5;
constexpr int kNoiseRows = 25;

// The median of `width` entries about entry i.
double median_near(const std::vector<double>& entries, int i, int width) {
  const int begin = std::clamp(i - width / 2, 0, std::max(count_of(entries) - width, 0));
  std::vector<double> near(entries.begin() + begin,
                           entries.begin() + std::min(begin + width, count_of(entries)));
  return median_of(near);
}

double variance_of(const std::vector<double>& squares) {
  return robust_variance(Eigen::Map<const Column>(squares.data(), count_of(squares)));
}

}  // namespace

std::vector<Spike> find_spikes(const Column& value, const Column& weight) {
  std::vector<int> rows;
  std::vector<double> values;
  std::vector<double> moves;
  std::vector<double> strides;
  for (int t = 0; t < value.size(); ++t) {
    if (weight[t] == 0) continue;
    if (!values.empty()) moves.push_back(square(value[t] - values.back()));
    if (values.size() > 1) strides.push_back(square(value[t] - values[values.size() - 2]));
    rows.push_back(t);
    values.push_back(value[t]);
  }
  std::vector<Spike> spikes;
  if (count_of(values) < kMedianRows) return spikes;
  // The median may lie two rows away, and a walk goes further in two rows than in one.
  const double usual = std::max(variance_of(moves), variance_of(strides)) / 2;
  const double limit = square(kSpikeDistance);
  for (int i = 0; i < count_of(values); ++i) {
    const double move =
        std::max(moves[std::max(i - 1, 0)], moves[std::min(i, count_of(moves) - 1)]);
    if (move < limit * usual) continue;
    const double excess = values[i] - median_near(values, i, kMedianRows);
    if (square(excess) < limit * usual) continue;
    const double local = std::max(median_near(moves, i, kNoiseRows) / (2 * kMedianSquare), usual);
    if (square(excess) > limit * local)
      spikes.push_back({rows[i], excess, kSpikeDistance * local / square(excess)});
  }
  return spikes;
}

Column without_spikes(Column values, const std::vector<Spike>& spikes) {
  for (const Spike& spike : spikes) values[spike.row] -= spike.excess;
  return values;
}

}  // namespace vsbt
