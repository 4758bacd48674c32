#include "background/noise/mode_guess.h"

namespace vsbt {
namespace {

constexpr int kMostModes = 4;

// Runs of neighbours from all over the series, enough to show a mode with a twentieth of the rows.
constexpr int kRuns = 16;
constexpr int kRunRows = 32;

// Anything rarer is an outlier, which Student noise allows for.
constexpr double kLeastShare = 0.04;
constexpr int kLeastRows = 5;

// Rows that change mode less often than this are in regimes.
constexpr double kLeastSwitches = 0.05;

constexpr int kMostModeRounds = 20;

// The start of each cluster of `sorted`, then its end, by Lloyd's algorithm from evenly spaced
// centres. `sums` are its running sums.
std::vector<int> cluster(const std::vector<double>& sorted, const Column& sums, Column& centres) {
  const int count = count_of(centres);
  for (int k = 0; k < count; ++k)
    centres[k] = sorted.front() + (sorted.back() - sorted.front()) * (k + 0.5) / count;
  std::vector<int> edges(count + 1, count_of(sorted));
  edges[0] = 0;
  for (int round = 0; round < kMostModeRounds; ++round) {
    for (int k = 1; k < count; ++k) {
      edges[k] = static_cast<int>(
          std::lower_bound(sorted.begin(), sorted.end(), (centres[k - 1] + centres[k]) / 2) -
          sorted.begin());
    }
    for (int k = 0; k < count; ++k) {
      if (edges[k + 1] > edges[k])
        centres[k] = (sums[edges[k + 1]] - sums[edges[k]]) / (edges[k + 1] - edges[k]);
    }
  }
  return edges;
}

// The least of Ashman's D between neighbouring clusters, or 0 if one of them is no mode.
double least_separation(const std::vector<double>& sorted, const std::vector<int>& edges,
                        const Column& centres, double floor) {
  double least = kInfinity;
  double previous = 0;
  for (int k = 0; k < centres.size(); ++k) {
    const int rows = edges[k + 1] - edges[k];
    if (rows < std::max<double>(kLeastRows, kLeastShare * count_of(sorted))) return 0;
    const double variance =
        (Eigen::Map<const Column>(&sorted[edges[k]], rows) - centres[k]).square().sum() /
        (rows - 1);
    if (variance <= 2 * floor) return 0;
    if (k > 0)
      least = std::min(least, (centres[k] - centres[k - 1]) / std::sqrt((variance + previous) / 2));
    previous = variance;
  }
  return least;
}

// Whether the values thin out to half between each two centres. A bounded or skewed distribution
// can be cut into tight clusters too, but has no such valley.
bool has_valleys(const std::vector<double>& sorted, const Column& centres) {
  for (int k = 1; k < centres.size(); ++k) {
    const double reach = (centres[k] - centres[k - 1]) / 6;
    const auto near = [&](double place) {
      return std::upper_bound(sorted.begin(), sorted.end(), place + reach) -
             std::lower_bound(sorted.begin(), sorted.end(), place - reach);
    };
    if (2 * near((centres[k - 1] + centres[k]) / 2) >
        std::min(near(centres[k - 1]), near(centres[k])))
      return false;
  }
  return true;
}

std::vector<double> sample_residuals(const Partition& partition) {
  const Design& design = regression_of(partition.objective()).design;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  std::vector<double> values;
  for (int run = 0, t = 0, segment = 0; run < kRuns; ++run) {
    for (t = std::max(t, design.rows() / kRuns * run);
         t < design.rows() && count_of(values) < (run + 1) * kRunRows; ++t) {
      while (partition[segment].end <= t) ++segment;
      if (design.weight(t) > 0)
        values.push_back(design.residual(t, regimes[partition[segment].regime].mean));
    }
  }
  return values;
}

double share_of_switches(const std::vector<double>& values, const Column& centres) {
  int switches = 0;
  for (int i = 0, last = 0, mode = 0; i < count_of(values); ++i, last = mode) {
    (centres - values[i]).abs().minCoeff(&mode);
    switches += static_cast<int>(i % kRunRows > 0 && mode != last);
  }
  return static_cast<double>(switches) / count_of(values);
}

}  // namespace

std::vector<Column> guess_modes(const Partition& partition, double separation,
                                double variance_floor) {
  const std::vector<double> values = sample_residuals(partition);
  if (count_of(values) < 4 * kLeastRows) return {};
  std::vector<double> sorted = values;
  std::sort(sorted.begin(), sorted.end());
  // Outliers would take a cluster for themselves.
  const int trimmed = static_cast<int>(kLeastShare / 2 * count_of(sorted));
  sorted = std::vector<double>(sorted.begin() + trimmed, sorted.end() - trimmed);
  Column sums = Column::Zero(count_of(sorted) + 1);
  for (int i = 0; i < count_of(sorted); ++i) sums[i + 1] = sums[i] + sorted[i];
  std::vector<Column> guesses;
  for (int count = 2; count <= kMostModes; ++count) {
    Column centres(count);
    const std::vector<int> edges = cluster(sorted, sums, centres);
    const double found = least_separation(sorted, edges, centres, variance_floor);
    if (found >= separation && has_valleys(sorted, centres) &&
        share_of_switches(values, centres) >= kLeastSwitches)
      guesses.push_back(centres);
  }
  return guesses;
}

}  // namespace vsbt
