#include "importance/witnesses.h"

#include "importance/turns.h"

namespace vsbt {
namespace {

// Narrow windows see a jump on a drift, and wide ones a faint or a slow change. The widths double
// from this one on, while there is room for a few pairs of windows that hold no change.
constexpr int kNarrowestWindow = 4;
constexpr int kWindowsInSeries = 8;
// Of the columns that are said to show a change, this share may not.
constexpr double kFalseWitnesses = 0.05;
// The median of the size of a standard normal.
constexpr double kMedianSize = 0.6745;
// A window further on, a jump leaves none of its contrast, and a ramp all of it.
constexpr double kLeftByJump = 1.0 / 3;

// The mean of the values that are not missing, and the variance of that mean.
struct WindowMean {
  double mean;
  double variance;
};

WindowMean window_mean(const RawSeries& raw, int column, int begin, int end) {
  double count = 0;
  double mean = 0;
  double scatter = 0;
  for (int row = begin; row < end; ++row) {
    const double value = raw.value(row, column);
    if (!std::isfinite(value)) continue;
    const double move = value - mean;
    mean += move / ++count;
    scatter += move * (value - mean);
  }
  if (count < 2) return {kNotANumber, kNotANumber};
  return {mean, scatter / count / (count - 1)};
}

// The deviation of a contrast over the places of the series. The few changes do not count.
template <typename Contrast>
double null_deviation(const Contrast& contrast_at, int rows, int width) {
  std::vector<double> contrasts;
  for (const int place : spread_sample(std::max(rows - 2 * width + 1, 0), RawSeries::kSampledRows))
    contrasts.push_back(contrast_at(width + place));
  return median_size(std::move(contrasts)) / kMedianSize;
}

double noise_contrast(const Loudness& loudness, int left_end, int right_begin, int width) {
  return loudness.within(right_begin, right_begin + width) -
         loudness.within(left_end - width, left_end);
}

// Two-sided, by Wallace's (1959) approximation.
double student_p_value(double t, double df) {
  return std::erfc(std::sqrt((df - 0.5) * std::log1p(square(t) / df) / 2));
}

int shorter_side(Boundary at) { return std::min(at.left_end - at.begin, at.end - at.right_begin); }

}  // namespace

Witnesses::Witnesses(const RawSeries& raw, int rows, Monitor& monitor)
    : raw_(raw),
      rows_(rows),
      monitor_(monitor),
      sudden_width_(std::max(static_cast<int>(std::ceil(lasting_rows(rows))), kNarrowestWindow)) {
  if (raw.columns() == 1) return;
  const int widest = std::clamp(rows / kWindowsInSeries, kNarrowestWindow, RawSeries::kSampledRows);
  tests_.resize(raw.columns());
  for (int column = 0; column < raw.columns(); ++column) {
    loudness_.emplace_back(raw, column, rows);
    for (int width = kNarrowestWindow; width <= widest; width *= 2) {
      for (const bool is_of_noise : {false, true}) {
        Test test{is_of_noise, width, 1};
        const double deviation =
            null_deviation([&](int row) { return contrast(column, test, row, row); }, rows, width);
        // That of a level is a t statistic already.
        test.deviation = is_of_noise ? deviation : std::fmax(deviation, 1);
        tests_[column].push_back(test);
      }
      monitor.tick(20 * RawSeries::kSampledRows * width);
    }
  }
  const Loudness& common = common_loudness_.emplace(loudness_);
  const auto common_at = [&](int row) { return noise_contrast(common, row, row, sudden_width_); };
  // The universal threshold of Donoho and Johnstone (1994).
  sudden_bar_ = std::sqrt(2 * std::log(rows)) * null_deviation(common_at, rows, sudden_width_);
}

// That of the level is Welch's t, which an outlier or a loud spell does not inflate.
double Witnesses::contrast(int column, const Test& test, int left_end, int right_begin) const {
  if (test.is_of_noise)
    return noise_contrast(loudness_[column], left_end, right_begin, test.width) / test.deviation;
  const auto mean_from = [&](int begin) {
    return window_mean(raw_, column, std::max(begin, 0), std::min(begin + test.width, rows_));
  };
  const WindowMean before = mean_from(left_end - test.width);
  const WindowMean after = mean_from(right_begin);
  if (after.mean == before.mean) return 0;
  return (after.mean - before.mean) / std::sqrt(before.variance + after.variance) / test.deviation;
}

Witnesses::Clearest Witnesses::clearest(int column, Boundary at, int widest) const {
  Clearest found;
  int tried = 0;
  for (const Test& test : tests_[column]) {
    if (test.width > widest) break;
    const double p_value =
        student_p_value(contrast(column, test, at.left_end, at.right_begin), 2 * test.width - 2);
    if (p_value < found.p_value) found = {&test, p_value};
    ++tried;
    monitor_.tick(20 * test.width);
  }
  return {found.test, found.p_value * std::max(tried, 1)};
}

// By the procedure of Benjamini and Hochberg (1995): the more columns show it, the less each needs.
std::vector<int> Witnesses::of(Boundary at) const {
  const int columns = raw_.columns();
  if (columns == 1) return {0};
  const int widest = std::max(shorter_side(at), kNarrowestWindow);
  std::vector<std::pair<double, int>> sorted(columns);
  for (int column = 0; column < columns; ++column)
    sorted[column] = {clearest(column, at, widest).p_value, column};
  std::sort(sorted.begin(), sorted.end());
  int count = columns;
  while (count > 0 && sorted[count - 1].first > kFalseWitnesses * count / columns) --count;
  std::vector<int> showing(count);
  for (int i = 0; i < count; ++i) showing[i] = sorted[i].second;
  return showing;
}

double Witnesses::largest_step(Boundary at, const std::vector<int>& left,
                               const std::vector<int>& right) const {
  double largest = 0;
  for (const int column : of(at)) {
    largest = std::fmax(
        largest, step_size(raw_.location_scale(left, column), raw_.location_scale(right, column)));
    monitor_.tick(20 * RawSeries::kSampledRows);
  }
  return largest;
}

bool Witnesses::agree_on_jump(Boundary at) const {
  const std::vector<int> columns = of(at);
  const auto jumps = [&](int column) {
    const Test* test = clearest(column, at, shorter_side(at) / 2).test;
    if (test == nullptr) return false;
    const auto moved = [&](int by) {
      return contrast(column, *test, at.left_end + by, at.right_begin + by);
    };
    return (moved(-test->width) + moved(test->width)) / 2 / moved(0) < kLeftByJump;
  };
  return columns.size() > 1 && std::count_if(columns.begin(), columns.end(), jumps) > 1;
}

double Witnesses::suddenness(Boundary at) const {
  if (!common_loudness_ || !(sudden_bar_ > 0)) return 0;
  const double contrast =
      noise_contrast(*common_loudness_, at.left_end, at.right_begin, sudden_width_);
  return std::fmax(std::abs(contrast) / sudden_bar_, 0);
}

}  // namespace vsbt
