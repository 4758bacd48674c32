#include "background/noise/mode_guess.h"

namespace vsbt {
namespace {

constexpr int kMostModes = 4;

// Runs of neighbours from all over the series. The fewest show a common mode, and the most one with
// a hundredth of the rows.
constexpr int kFewestRuns = 16;
constexpr int kMostRuns = 128;
constexpr int kRunRows = 32;

// A mode has this share of the rows, or else enough of them to know its spread within a quarter.
// Anything less is outliers, which Student noise allows for.
constexpr double kCommonShare = 0.04;
constexpr int kRowsOfRareMode = 10;
// A mode with more than this share cannot hide from the first look, so later ones would only give
// it more chances to pass by luck.
constexpr double kPlainShare = 3 * kCommonShare;
constexpr int kLeastRows = 5;

// Rows that change mode less often than this, and than half of what chance gives, are in regimes.
// A short series needs as many switches as the first look at a long one, since a few runs are
// better told one by one.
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
                        const Column& centres, int least_rows, double floor) {
  double least = kInfinity;
  double previous = 0;
  for (int k = 0; k < centres.size(); ++k) {
    const int rows = edges[k + 1] - edges[k];
    if (rows < least_rows) return 0;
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

std::vector<double> sample_residuals(const Partition& partition, int runs) {
  const Design& design = regression_of(partition.objective()).design;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  std::vector<double> values;
  for (int run = 0, t = 0, segment = 0; run < runs; ++run) {
    for (t = std::max(t, design.rows() / runs * run);
         t < design.rows() && count_of(values) < (run + 1) * kRunRows; ++t) {
      while (partition[segment].end <= t) ++segment;
      if (design.weight(t) > 0)
        values.push_back(design.residual(t, regimes[partition[segment].regime].mean));
    }
  }
  return values;
}

bool switches_often(const std::vector<double>& values, const Column& centres) {
  Column shares = Column::Zero(centres.size());
  double switches = 0;
  for (int i = 0, last = 0, mode = 0; i < count_of(values); ++i, last = mode) {
    (centres - values[i]).abs().minCoeff(&mode);
    shares[mode] += 1.0 / count_of(values);
    switches += static_cast<int>(i % kRunRows > 0 && mode != last);
  }
  return switches >= std::min(kLeastSwitches * std::max(count_of(values), kFewestRuns * kRunRows),
                              count_of(values) * (1 - shares.square().sum()) / 2);
}

// Modes of which the rarest has from `rows` to `most_rows` of the values. Fewer outliers would take
// a cluster for themselves.
std::vector<Column> modes_among(const std::vector<double>& values, int rows, int most_rows,
                                double separation, double floor) {
  std::vector<double> sorted = values;
  std::sort(sorted.begin(), sorted.end());
  sorted = std::vector<double>(sorted.begin() + rows / 2, sorted.end() - rows / 2);
  Column sums = Column::Zero(count_of(sorted) + 1);
  for (int i = 0; i < count_of(sorted); ++i) sums[i + 1] = sums[i] + sorted[i];
  std::vector<Column> guesses;
  for (int count = 2; count <= kMostModes; ++count) {
    Column centres(count);
    const std::vector<int> edges = cluster(sorted, sums, centres);
    int rarest = count_of(sorted);
    for (int k = 0; k < count; ++k) rarest = std::min(rarest, edges[k + 1] - edges[k]);
    if (rarest <= most_rows &&
        least_separation(sorted, edges, centres, std::max(rows, kLeastRows), floor) >= separation &&
        has_valleys(sorted, centres) && switches_often(values, centres))
      guesses.push_back(centres);
  }
  return guesses;
}

}  // namespace

std::vector<Column> guess_modes(const Partition& partition, double separation,
                                double variance_floor) {
  // Ever rarer modes are sought, among ever more rows.
  for (int runs = kFewestRuns; runs <= kMostRuns; runs *= 2) {
    const std::vector<double> values = sample_residuals(partition, runs);
    const int rows = static_cast<int>(kCommonShare * kFewestRuns / runs * count_of(values));
    if (count_of(values) < 4 * kLeastRows || (runs > kFewestRuns && rows < kRowsOfRareMode)) break;
    const int most_rows =
        static_cast<int>((runs > kFewestRuns ? kPlainShare : 1) * count_of(values));
    std::vector<Column> guesses = modes_among(values, rows, most_rows, separation, variance_floor);
    if (!guesses.empty()) return guesses;
  }
  return {};
}

}  // namespace vsbt
