#include "background/season/spectral_lines.h"

#include <unsupported/Eigen/FFT>

#include "background/season/period_guess.h"
#include "background/season/phases.h"
#include "background/season/wave.h"
#include "background/season/waves.h"

namespace vsbt {
namespace {

// A cycle that does not show in this many values is too faint to pass for changes. Longer cycles
// are sought in the means of blocks of rows, each size `kBlockGrowth` times the last.
constexpr int kWindow = 4096;
constexpr int kBlockGrowth = 16;
// Any bump is one cycle, and any two bumps are two.
constexpr double kLeastCycles = 2.9;
// The neighbours of a frequency on each side: enough for a median within a quarter.
constexpr int kNeighbours = 20;
constexpr int kLeastNeighbours = 8;
constexpr int kNearest = 7;
constexpr int kHumpWidth = 4;
// The median of exponential values is as precise as the mean of this share of them.
constexpr double kMedianEfficiency = 0.48;
// Noise shows a line with this evidence in about one series in fifty. Following up a false one
// costs many passes over the rows, so it is made rarer in proportion to the number of windows.
constexpr double kLeastEvidence = 4;
constexpr int kMostLines = 12;
constexpr double kClippedInSpectrum = 5;
// Uneven times are put on a grid with at most this many cells for each row.
constexpr int kMostCellsPerRow = 8;

Column on_grid(const Series& series) {
  const double start = series.position[series.first];
  const double cells = std::min(span_of(series) - start, 1.0 * kMostCellsPerRow * series.size());
  Column grid(static_cast<int>(cells));
  for (int cell = 0, t = series.first; cell < grid.size(); ++cell) {
    while (t + 1 < series.size() &&
           series.position[t] + series.position[t + 1] < 2 * (start + cell))
      ++t;
    grid[cell] = series.value[t];
  }
  return grid;
}

// Clips spikes, whose power would bury a line. So would a level shift's, but a large step may also
// be the cycle's own edge, so the series is searched both with its steps clipped and without.
Column tamed(const Column& value, bool clips_steps) {
  const int count = count_of(value);
  const Column steps = value.tail(count - 1) - value.head(count - 1);
  const double limit = kClippedInSpectrum * std::sqrt(robust_variance(steps.square()));
  Column result(count);
  double last = value[0];
  double level = 0;
  for (int t = 0; t < count; ++t) {
    const double before = value[t > 0 ? t - 1 : 1];
    const double after = value[t + 1 < count ? t + 1 : t - 1];
    const double clipped = std::clamp(value[t], std::min(before, after) - limit / 2,
                                      std::max(before, after) + limit / 2);
    if (t > 0) level += std::clamp(clipped - last, -limit, limit);
    last = clipped;
    result[t] = clips_steps ? level : clipped;
  }
  return result;
}

// Less its straight line, and faded out over a tenth at each end, so that little power leaks.
Column tapered(Column value) {
  const int count = count_of(value);
  const Column time = Column::LinSpaced(count, -1, 1);
  value -= value.mean() + time * ((time * value).sum() / time.square().sum());
  const int edge = count / 10;
  for (int t = 0; t < edge; ++t) {
    const double share = (t + 0.5) / edge;
    const double factor = square(share) * (3 - 2 * share);
    value[t] *= factor;
    value[count - 1 - t] *= factor;
  }
  return value;
}

// Whether the peak has more than twice the power of the hump around it, over the `usual`. A cycle
// keeps its phase, so nine tenths of its power lie within one independent value of its frequency.
bool stands_alone(const Column& power, int peak, double spacing, double usual) {
  const int reach = std::min(static_cast<int>(kHumpWidth * spacing), peak / 2);
  double hump = 0;
  double line = 0;
  for (int at = peak - reach; at <= std::min(peak + reach, count_of(power) - 1); ++at) {
    (std::abs(at - peak) < spacing ? line : hump) += power[at] - usual;
  }
  return line > 2 * hump;
}

// The line at `peak` of a periodogram in which independent values lie `spacing` apart.
Line measure(const Column& power, int peak, double spacing, int count) {
  const double cycles = peak / spacing;
  const int below = std::min(static_cast<int>(cycles - 0.5), kNeighbours);
  std::vector<double> around;
  for (int distance = 2; distance <= std::max(below, kLeastNeighbours); ++distance) {
    const int shift = static_cast<int>(std::lround(distance * spacing));
    if (distance <= below) around.push_back(power[peak - shift]);
    if (peak + shift >= power.size()) continue;
    // One with no partner below is raised as if the series were a random walk.
    around.push_back(power[peak + shift] * (distance <= below ? 1 : square(1 + distance / cycles)));
  }
  if (around.empty()) return {};
  const double frequency = cycles / count;
  // A rhythm whose phase wanders has a hump of power, on which chance raises peaks. The nearest
  // neighbours show it, but are so few that they count only if they are twice as high.
  std::vector<double> nearest(around.begin(),
                              around.begin() + std::min(count_of(around), kNearest));
  const double usual = std::max({median_of(around), median_of(nearest) / 2, 1e-12 * power[peak]});
  const double height = power[peak] * std::log(2) / usual;
  if (!stands_alone(power, peak, spacing, median_of(around) / std::log(2))) return {};
  const double degrees = kMedianEfficiency * count_of(around);
  return {frequency, std::sqrt(power[peak]) / count,
          height,    degrees * std::log1p(height / degrees) - search_cost(1 / frequency, count),
          count,     false};
}

void add_lines(const Column& value, int block, bool clips_steps, double least_evidence,
               std::vector<Line>& lines) {
  const int count = count_of(value);
  int padded = 64;
  while (padded < 2 * count) padded *= 2;
  Column input = Column::Zero(padded);
  input.head(count) = tapered(value);
  Eigen::ArrayXcd transform(padded);
  Eigen::FFT<double>().fwd(transform.data(), input.data(), padded);
  const Column power = transform.head(padded / 2 + 2).abs2();
  const double spacing = static_cast<double>(padded) / count;
  // Block means blur the shortest cycles, which the smaller blocks have shown.
  const int last = block == 1 ? padded / 2 : padded / 8;
  for (int peak = static_cast<int>(std::ceil(kLeastCycles * spacing)); peak <= last; ++peak) {
    if (power[peak] <= power[peak - 1] || power[peak] < power[peak + 1]) continue;
    // No line lies below both of its nearest neighbours.
    const int shift = static_cast<int>(std::lround(2 * spacing));
    if (peak + shift < power.size() &&
        power[peak] < std::min(power[peak - shift], power[peak + shift]))
      continue;
    const Line line = measure(power, peak, spacing, count);
    if (line.evidence > least_evidence) {
      lines.push_back({line.frequency / block, line.amplitude, line.height, line.evidence,
                       count * block, clips_steps});
    }
  }
}

// The amplitude at one frequency.
double amplitude_at(const Column& value, double frequency) {
  const Wave wave(frequency);
  std::complex<double> sum = 0;
  for (int t = 0; t < value.size(); t += Wave::kBlock) {
    const auto rows = value.segment(t, std::min(Wave::kBlock, count_of(value) - t));
    sum += wave.at(t) * std::complex((wave.cosine().head(rows.size()) * rows).sum(),
                                     (wave.sine().head(rows.size()) * rows).sum());
  }
  return std::abs(sum) / count_of(value);
}

// Climbs to the top of a peak by parabolas, and returns its amplitude.
double climb(const Column& value, double& frequency) {
  double top = 0;
  for (const double cycles : {0.4, 0.15}) {
    const double step = cycles / count_of(value);
    const double left = amplitude_at(value, frequency - step);
    const double right = amplitude_at(value, frequency + step);
    top = amplitude_at(value, frequency);
    const double bend = std::max(2 * top - left - right, 1e-300);
    frequency += step * std::clamp((right - left) / (2 * bend), -1.0, 1.0);
  }
  return top;
}

// Follows each line through ever more of the series. One that fades is a passing rhythm, or the
// echo of a shorter cycle in the block means.
void sharpen(const Column& value, std::vector<Line>& lines, Monitor& monitor) {
  for (int count = std::min(kWindow, count_of(value));;
       count = std::min(4 * count, count_of(value))) {
    const Column head = tapered(value.head(count));
    for (int i = 0; i < count_of(lines); ++i) {
      if (lines[i].steps > count || lines[i].height == 0) continue;
      const double amplitude = climb(head, lines[i].frequency);
      monitor.tick(24 * head.size());
      const bool lasts = amplitude > lines[i].amplitude / 2;
      lines[i].height *= lasts ? static_cast<double>(count) / lines[i].steps : 0;
      lines[i].steps = count;
    }
    if (count == value.size()) break;
  }
  const auto faded = [](const Line& line) { return line.height == 0; };
  lines.erase(std::remove_if(lines.begin(), lines.end(), faded), lines.end());
}

// The strongest lines, without the side lobes of each. The largest wave stays in any case: of a
// smooth cycle it is the fundamental, above whose floor many harmonics rise further.
std::vector<Line> distinct(std::vector<Line> lines, int most) {
  std::stable_sort(lines.begin(), lines.end(),
                   [](const Line& a, const Line& b) { return a.height > b.height; });
  std::vector<Line> kept;
  double largest = 0;
  for (const Line& line : lines) largest = std::max(largest, line.amplitude);
  for (const Line& line : lines) {
    const auto covers = [&line](const Line& other) {
      const double apart =
          std::abs(line.frequency - other.frequency) * std::min(line.steps, other.steps);
      return apart < 2 || (apart < kLeastNeighbours && line.height * square(apart) < other.height);
    };
    if ((count_of(kept) < most || line.amplitude == largest) &&
        std::none_of(kept.begin(), kept.end(), covers))
      kept.push_back(line);
  }
  return kept;
}

}  // namespace

std::vector<Line> spectral_lines(const Series& series, double log_columns, Monitor& monitor) {
  const Column grid = is_even(series) ? Column() : on_grid(series);
  const auto value =
      is_even(series) ? series.value.tail(series.size() - series.first) : grid.tail(grid.size());
  const int count = count_of(value);
  if (count < 2 * kLeastNeighbours) return {};
  std::vector<Line> strongest;
  const int largest = (count + kWindow - 1) / kWindow;
  const double least_evidence = kLeastEvidence + std::log(largest) + log_columns;
  for (int block = 1;; block = std::min(block * kBlockGrowth, largest)) {
    const Eigen::Map<const Eigen::ArrayXXd> blocks(value.data(), block,
                                                   std::min(count / block, kWindow));
    const Column means = blocks.colwise().mean().transpose();
    const Column whole = tamed(means, false);
    const Column clipped = tamed(means, true);
    std::vector<Line> lines;
    add_lines(whole, block, false, least_evidence, lines);
    if (!(whole - whole[0]).isApprox(clipped, 1e-9))
      add_lines(clipped, block, true, least_evidence, lines);
    // Each size keeps its own, since one line of a short window may be many in a longer one.
    for (const Line& line : distinct(std::move(lines), kMostLines)) strongest.push_back(line);
    monitor.tick(blocks.size());
    if (block == largest) break;
  }

  std::vector<Line> all;
  for (const bool clips_steps : {false, true}) {
    std::vector<Line> own;
    std::copy_if(strongest.begin(), strongest.end(), std::back_inserter(own),
                 [&](const Line& line) { return line.clips_steps == clips_steps; });
    if (!own.empty()) sharpen(tamed(value, clips_steps), own, monitor);
    // Clipping the edges of a cycle unevenly makes lines that the series does not have.
    const Column whole = clips_steps && !own.empty() ? tapered(tamed(value, false)) : Column();
    std::copy_if(own.begin(), own.end(), std::back_inserter(all), [&](const Line& line) {
      return !clips_steps || amplitude_at(whole, line.frequency) > line.amplitude / 4;
    });
  }
  return distinct(std::move(all), count_of(strongest));
}

}  // namespace vsbt
