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

constexpr int kMostRounds = 20;

// The start of each cluster of `sorted`, then its end, by Lloyd's algorithm from evenly spaced
// centres. `sums` are its running sums.
std::vector<int> cluster(const std::vector<double>& sorted, const Column& sums, Column& centres) {
  const int count = count_of(centres);
  for (int k = 0; k < count; ++k)
    centres[k] = sorted.front() + (sorted.back() - sorted.front()) * (k + 0.5) / count;
  std::vector<int> edges(count + 1, count_of(sorted));
  edges[0] = 0;
  for (int round = 0; round < kMostRounds; ++round) {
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

double share_of_switches(const std::vector<double>& values, const Column& centres) {
  int switches = 0;
  for (int i = 0, last = 0, mode = 0; i < count_of(values); ++i, last = mode) {
    (centres - values[i]).abs().minCoeff(&mode);
    switches += static_cast<int>(i % kRunRows > 0 && mode != last);
  }
  return static_cast<double>(switches) / count_of(values);
}

}  // namespace

std::vector<Column> guess_modes(const Residuals& residuals, double separation,
                                double variance_floor) {
  const int rows = count_of(residuals.value);
  std::vector<double> values;
  for (int run = 0, t = 0; run < kRuns; ++run) {
    for (t = std::max(t, rows / kRuns * run); t < rows && count_of(values) < (run + 1) * kRunRows;
         ++t) {
      if (residuals.precision[t] > 0) values.push_back(residuals.value[t]);
    }
  }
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
    if (found >= separation && share_of_switches(values, centres) >= kLeastSwitches)
      guesses.push_back(centres);
  }
  return guesses;
}

}  // namespace vsbt
