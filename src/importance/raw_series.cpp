#include "importance/raw_series.h"

namespace vsbt {
namespace {

// The distance between the 10% and 90% quantiles of a standard normal.
constexpr double kNormalMiddle = 2.563;

double quantile_of(std::vector<double>& values, double share) {
  const double place = share * (count_of(values) - 1);
  const auto below = values.begin() + static_cast<int>(place);
  std::nth_element(values.begin(), below, values.end());
  if (below + 1 == values.end()) return *below;
  const double part = place - std::floor(place);
  return (1 - part) * *below + part * *std::min_element(below + 1, values.end());
}

}  // namespace

std::vector<int> spread_sample(int count, int most) {
  std::vector<int> sample(std::min(count, most));
  for (int i = 0; i < count_of(sample); ++i) {
    const std::int64_t begin = std::int64_t{i} * count / count_of(sample);
    const std::int64_t end = std::int64_t{i + 1} * count / count_of(sample);
    sample[i] = static_cast<int>(begin + std::fmod(i * kGoldenRatio, 1) * (end - begin));
  }
  return sample;
}

std::vector<int> sampled_rows(int begin, int end) {
  std::vector<int> rows = spread_sample(end - begin, RawSeries::kSampledRows);
  for (int& row : rows) row += begin;
  return rows;
}

double median_size(std::vector<double> values) {
  values.erase(std::remove_if(values.begin(), values.end(), [](double v) { return std::isnan(v); }),
               values.end());
  for (double& value : values) value = std::abs(value);
  return values.empty() ? kNotANumber : quantile_of(values, 0.5);
}

RawSeries::RawSeries(const Input& input, const Segments& segments) : input_(input) {
  double most = -1;
  for (int column = 0; column < columns(); ++column) {
    std::vector<double> levels;
    double moves = 0;
    double spreads = 0;
    for (const Segment& segment : segments) {
      const LocationScale own = location_scale(segment.begin, segment.end, column);
      if (!levels.empty()) moves += std::fmax(std::abs(own.level - levels.back()), 0);
      spreads += std::fmax(own.spread, 0);
      levels.push_back(own.level);
    }
    const double share = moves > 0 ? moves / (moves + spreads) : 0;
    if (share <= most) continue;
    most = share;
    leading_ = column;
    levels_ = std::move(levels);
  }
}

double RawSeries::value(int row, int column) const {
  const Input& own = input_.frame_of(column);
  const Column& size = own.trials.size() > 0 ? own.trials : own.exposure;
  return input_.values(row, column) / (size.size() > 0 ? size[row] : 1);
}

LocationScale RawSeries::location_scale(const std::vector<int>& rows, int column) const {
  std::vector<double> seen;
  seen.reserve(rows.size());
  for (const int row : rows) {
    if (std::isfinite(value(row, column))) seen.push_back(value(row, column));
  }
  if (seen.empty()) return {};
  return {quantile_of(seen, 0.5),
          quantile_of(seen, 0.9) / kNormalMiddle - quantile_of(seen, 0.1) / kNormalMiddle};
}

LocationScale RawSeries::location_scale(int begin, int end, int column) const {
  return location_scale(sampled_rows(begin, end), column);
}

double RawSeries::outlier_share(const Segments& segments) const {
  double outliers = 0;
  for (const Segment& segment : segments) {
    const LocationScale own = location_scale(segment.begin, segment.end, leading_);
    const std::vector<int> rows = spread_sample(segment.length(), 4 * kSampledRows);
    const auto is_far = [&](int row) {
      return std::abs(value(segment.begin + row, leading_) - own.level) > 3 * own.spread;
    };
    const auto far_rows = static_cast<double>(std::count_if(rows.begin(), rows.end(), is_far));
    outliers += far_rows / count_of(rows) * segment.length();
  }
  return outliers / segments.back().end;
}

Column RawSeries::values(int begin, int end) const {
  int first = begin;
  while (first < end && !std::isfinite(value(first, leading_))) ++first;
  Column filled = Column::Constant(end - begin, first < end ? value(first, leading_) : 0);
  int seen = first - begin;
  for (int at = seen + 1; at < end - begin; ++at) {
    const double own = value(begin + at, leading_);
    filled[at] = std::isfinite(own) ? own : filled[seen];
    if (!std::isfinite(own)) continue;
    for (int gap = seen + 1; gap < at; ++gap) {
      const double share = 1.0 * (gap - seen) / (at - seen);
      // Equal ends must give exactly their value, and opposite ones must not overflow.
      filled[gap] += 2 * share * (own / 2 - filled[seen] / 2);
    }
    seen = at;
  }
  return filled;
}

}  // namespace vsbt
