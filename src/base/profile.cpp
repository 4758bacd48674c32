#include "base/profile.h"

namespace vsbt {
namespace {

// A fall this far below the depth that is wanted ends the walk from an anchor. A log likelihood
// ratio wins back d with probability at most exp(-d).
constexpr double kHopeless = 15;

}  // namespace

Profile::Profile(const std::function<double(int)>& value_at, int lowest, int highest,
                 std::initializer_list<int> anchors, Detail detail) {
  if (lowest > highest) return;
  points_.reserve(64);
  if (anchors.size() == 0) {
    for (const int position : {lowest, (lowest + highest) / 2, highest}) {
      points_.push_back(evaluate(value_at, position));
    }
  }
  // With an anchor at each end, each walks to the middle.
  const int reach = std::max((highest - lowest) / std::max(count_of(anchors), 1), 1);
  for (const int given : anchors) {
    const int anchor = std::clamp(given, lowest, highest);
    points_.push_back(evaluate(value_at, anchor));
    for (const int direction : {-1, 1}) {
      const int room = std::min(direction < 0 ? anchor - lowest : highest - anchor, reach);
      for (int step = 0; step < room;) {
        step = std::min(std::max(2 * step, 1), room);
        points_.push_back(evaluate(value_at, anchor + direction * step));
        if (anchors.size() == 1 && points_.back().value < best_.value - detail.depth - kHopeless)
          break;
      }
    }
  }
  std::sort(points_.begin(), points_.end(),
            [](const Point& a, const Point& b) { return a.position < b.position; });
  const auto same = [](const Point& a, const Point& b) { return a.position == b.position; };
  points_.erase(std::unique(points_.begin(), points_.end(), same), points_.end());
  refine(value_at, detail);
}

Profile::Point Profile::evaluate(const std::function<double(int)>& value_at, int position) {
  const Point point{position, std::max(value_at(position), kImpossible)};
  if (point.value > best_.value || (point.value == best_.value && position < best_.position)) {
    best_ = point;
  }
  return point;
}

void Profile::refine(const std::function<double(int)>& value_at, Detail detail) {
  if (best_.value <= std::max(detail.floor, kImpossible)) return;
  std::vector<Point> finer;
  while (true) {
    finer.clear();
    finer.reserve(2 * points_.size());
    finer.push_back(points_.front());
    for (int i = 1; i < count_of(points_); ++i) {
      const Point& left = points_[i - 1];
      const Point& right = points_[i];
      const int distance =
          std::max({left.position - best_.position, best_.position - right.position, 0});
      const int gap = right.position - left.position;
      if (gap > std::max(1, distance / detail.resolution) &&
          std::max(left.value, right.value) >= std::max(best_.value - detail.depth, detail.floor)) {
        finer.push_back(evaluate(value_at, left.position + gap / 2));
      }
      finer.push_back(right);
    }
    if (finer.size() == points_.size()) return;
    points_.swap(finer);
  }
}

double Profile::log_total(int from, int to) const {
  double sum = 0;
  for (int i = 0; i < count_of(points_); ++i) {
    const Point& left = points_[i];
    if (left.position < from || left.position >= to) continue;
    const double height = std::exp(left.value - best_.value);
    sum += height;
    const int gap = i + 1 < count_of(points_) ? points_[i + 1].position - left.position : 1;
    if (gap == 1) continue;
    // The positions between two points form a geometric series, summed from its larger end.
    const double fall = -std::abs(points_[i + 1].value - left.value) / gap;
    const double terms =
        fall < 0 ? std::exp(fall) * std::expm1(fall * (gap - 1)) / std::expm1(fall) : gap - 1;
    sum += terms * std::max(height, std::exp(points_[i + 1].value - best_.value));
  }
  return sum > 0 ? best_.value + std::log(sum) : kImpossible;
}

void Profile::add_to(Eigen::Ref<Column> out, int offset, double log_scale) const {
  const auto add = [&](int position, double mass) {
    if (position >= offset && position - offset < out.size()) out[position - offset] += mass;
  };
  for (int i = 0; i < count_of(points_); ++i) {
    add(points_[i].position, std::exp(points_[i].value + log_scale));
    if (i == 0) continue;
    const bool rising = points_[i].value > points_[i - 1].value;
    const Point& high = points_[rising ? i : i - 1];
    const Point& low = points_[rising ? i - 1 : i];
    const int gap = std::abs(high.position - low.position);
    const double ratio = std::exp((low.value - high.value) / gap);
    double mass = std::exp(high.value + log_scale) * ratio;
    for (int step = 1; step < gap && mass > 1e-20; ++step, mass *= ratio) {
      add(high.position + (rising ? -step : step), mass);
    }
  }
}

std::pair<int, int> Profile::support(double depth) const {
  const auto is_faint = [&](int i) { return points_[i].value < best_.value - depth; };
  int first = 0;
  int last = count_of(points_) - 1;
  while (first < last && is_faint(first) && is_faint(first + 1)) ++first;
  while (first < last && is_faint(last) && is_faint(last - 1)) --last;
  return {points_[first].position, points_[last].position + 1};
}

}  // namespace vsbt
