#include "importance/patterns.h"

#include <array>

namespace vsbt {
namespace {

// A window is this many means, of single rows for fine detail or of four for broad shapes.
constexpr int kWindow = 16;
constexpr std::array<int, 2> kDilations{1, 4};
// Windows that look for their like, the most that they look among, and the links of each. The work
// is then the same in any long series.
constexpr int kSeekers = 1000;
constexpr int kMostWindows = 2048;
constexpr int kLinks = 3;
// Equal windows, as in a constant run, must not all be linked to the first of them, so the look for
// the nearest starts this much further on each time. Any large prime would do.
constexpr std::size_t kTieStride = 7919;
// A side needs a few windows that do not overlap.
constexpr int kShortestSide = 50;
// With 6,000 links, a table of this many blocks each way has about six in a cell.
constexpr int kBlocks = 32;
// The doubled log likelihood ratio that bounds the place of a change with 95% (Siegmund, 1988).
constexpr double kPlaceBound = 7.35;

// Windows are compared in groups, whose distances stay in the processor's registers.
constexpr int kGroup = 16;
using Group = Eigen::Array<float, kGroup, 1>;

// A row for each window of a group, and the groups side by side, so that memory is read in order.
using Windows = Eigen::Array<float, kGroup, Eigen::Dynamic>;

constexpr float kRuledOut = std::numeric_limits<float>::max();

using Link = PatternLinks::Link;

Windows windows_at(const Column& values, const std::vector<int>& starts, int dilation,
                   Likeness likeness) {
  Windows windows = Windows::Zero(kGroup, (count_of(starts) + kGroup - 1) / kGroup * kWindow);
  for (int i = 0; i < count_of(starts); ++i) {
    Eigen::Matrix<double, 1, kWindow> own;
    for (int k = 0; k < kWindow; ++k)
      own[k] = values.segment(starts[i] + k * dilation, dilation).mean();
    if (likeness == Likeness::kShape) {
      // A constant run must come to exactly 0, or its errors of rounding would be its shape.
      own.array() -= double{own[0]};
      own.array() -= own.mean();
      own.normalize();
    }
    windows.block<1, kWindow>(i % kGroup, i / kGroup * kWindow) = own.cast<float>();
  }
  return windows;
}

// The squared distances from one window to all, and the least in each group.
class Distances {
 public:
  Distances(const Windows& windows, int count)
      : windows_(windows),
        count_(count),
        all_(windows.cols() / kWindow * kGroup),
        least_(windows.cols() / kWindow) {}

  void measure_from(int seeker) {
    const Eigen::Array<float, 1, kWindow> own =
        windows_.block<1, kWindow>(seeker % kGroup, seeker / kGroup * kWindow);
    const Eigen::Array<float, 4, kWindow> repeated = own.replicate<4, 1>();
    for (int group = 0; group < least_.size(); ++group) {
      const float* next = &windows_(0, group * kWindow);
      std::array<Eigen::Array4f, kGroup / 4> sums;
      sums.fill(Eigen::Array4f::Zero());
      for (int k = 0; k < kWindow; ++k) {
#pragma GCC unroll 4
        for (Eigen::Array4f& sum : sums) {
          sum += (Eigen::Array4f::Map(next) - repeated.col(k)).square();
          next += 4;
        }
      }
      all_.segment<kGroup>(group * kGroup) = Group::Map(sums.front().data());
      least_[group] = sums[0].min(sums[1]).min(sums[2].min(sums[3])).minCoeff();
    }
    rule_out(count_, count_of(all_));
  }

  void rule_out(int first, int end) {
    all_.segment(first, end - first) = kRuledOut;
    for (int group = first / kGroup; group * kGroup < end; ++group)
      least_[group] = all_.segment<kGroup>(group * kGroup).minCoeff();
  }

  // The first window from `from` on, and round again, that is as near as any.
  int nearest_from(int from) const {
    const float least = least_.minCoeff();
    while (all_[from] > least) {
      from = least_[from / kGroup] > least ? (from / kGroup + 1) * kGroup : from + 1;
      if (from == all_.size()) from = 0;
    }
    return from;
  }

 private:
  const Windows& windows_;
  int count_;
  Eigen::ArrayXf all_;
  Eigen::ArrayXf least_;
};

// No window is linked to one that it overlaps, or to two that are nearly the same rows.
std::vector<Link> link_windows(const Column& values, int dilation, Likeness likeness,
                               Monitor& monitor) {
  const int span = kWindow * dilation;
  const int places = count_of(values) - span + 1;
  if (places < 2 * (kLinks + 1) * span) return {};
  const std::vector<int> starts = spread_sample(places, kMostWindows);
  const Windows windows = windows_at(values, starts, dilation, likeness);
  std::vector<Link> links;
  Distances distances(windows, count_of(starts));
  const auto rule_out = [&](int start, int reach) {
    const auto first = std::upper_bound(starts.begin(), starts.end(), start - reach);
    const auto end = std::lower_bound(first, starts.end(), start + reach);
    distances.rule_out(static_cast<int>(first - starts.begin()),
                       static_cast<int>(end - starts.begin()));
  };
  for (const int seeker : spread_sample(count_of(starts), kSeekers)) {
    distances.measure_from(seeker);
    rule_out(starts[seeker], span);
    for (int link = 0; link < kLinks; ++link) {
      const int nearest =
          distances.nearest_from(static_cast<int>(links.size() * kTieStride % starts.size()));
      links.push_back({starts[seeker] + span / 2, starts[nearest] + span / 2});
      rule_out(starts[nearest], span / 2);
    }
    monitor.tick(windows.size() / 8);
  }
  return links;
}

// The log likelihood ratio, doubled, for links keeping to their side of each cut.
Column preferences(const std::vector<Link>& links, const std::vector<int>& cuts) {
  const auto side = [&](int row) {
    return std::upper_bound(cuts.begin(), cuts.end(), row) - cuts.begin();
  };
  Eigen::ArrayX3d passed = Eigen::ArrayX3d::Zero(count_of(cuts) + 1, 3);
  for (const Link& link : links) {
    ++passed(side(link.from), 0);
    ++passed(side(link.to), 1);
    ++passed(side(std::max(link.from, link.to)), 2);
  }
  const auto entropy = [](std::initializer_list<double> counts) {
    double sum = 0;
    for (const double count : counts) sum -= count > 0 ? count * std::log(count) : 0;
    return sum;
  };
  const double all = count_of(links);
  Column ratios = Column::Zero(count_of(cuts));
  for (int i = 0; i < count_of(cuts); ++i) {
    passed.row(i + 1) += passed.row(i);
    const double from = passed(i, 0);
    const double to = passed(i, 1);
    const double both = passed(i, 2);
    if (both * all <= from * to) continue;
    ratios[i] = 2 * (entropy({from, all - from, to, all - to}) -
                     entropy({all, both, from - both, to - both, all - from - to + both}));
  }
  return ratios;
}

// Pearson's statistic for each degree of freedom, of links between blocks given their sides.
double overdispersion(const std::vector<Link>& links, int cut, int rows) {
  const int left =
      std::clamp(static_cast<int>(std::lround(1.0 * kBlocks * cut / rows)), 1, kBlocks - 1);
  const std::array<int, 3> edges{0, left, kBlocks};
  const auto block = [&](std::int64_t row) {
    return row < cut ? row * left / cut : left + (row - cut) * (kBlocks - left) / (rows - cut);
  };
  Matrix table = Matrix::Zero(kBlocks, kBlocks);
  for (const Link& link : links) ++table(block(link.from), block(link.to));
  double pearson = 0;
  double freedom = 0;
  for (const int i : {0, 1}) {
    for (const int j : {0, 1}) {
      const Matrix seen =
          table.block(edges[i], edges[j], edges[i + 1] - edges[i], edges[j + 1] - edges[j]);
      if (seen.sum() == 0) continue;
      const Vector from = seen.rowwise().sum();
      const Vector to = seen.colwise().sum();
      const Eigen::ArrayXXd expected = from * to.transpose() / seen.sum();
      pearson += ((seen.array() - expected).square() / expected.max(1e-300)).sum();
      freedom += ((from.array() > 0).count() - 1) * ((to.array() > 0).count() - 1);
    }
  }
  return std::max(pearson / std::max(freedom, 1.0), 1.0);
}

}  // namespace

PatternLinks::PatternLinks(const RawSeries& raw, int begin, int end, Likeness likeness,
                           Monitor& monitor)
    : begin_(begin), rows_(end - begin) {
  // Single precision needs values near 0 and 1.
  Column values = raw.values(begin, end) / 2;
  values -= double{values[rows_ / 2]};
  const double size = values.abs().maxCoeff();
  if (size == 0) return;
  values /= size;
  for (const int dilation : kDilations) {
    const std::vector<Link> own = link_windows(values, dilation, likeness, monitor);
    links_.insert(links_.end(), own.begin(), own.end());
  }
  if (links_.empty()) return;
  std::vector<int> places = spread_sample(rows_ - 2 * kShortestSide + 1, kSeekers);
  for (int& place : places) place += kShortestSide;
  const Column profile = preferences(links_, places);
  int peak = 0;
  const double most = profile.maxCoeff(&peak);
  overdispersion_ = overdispersion(links_, places[peak], rows_);
  ratio_ = most / overdispersion_;
  int first = 0;
  int last = count_of(places) - 1;
  while (profile[first] < most - kPlaceBound * overdispersion_) ++first;
  while (profile[last] < most - kPlaceBound * overdispersion_) --last;
  // A window that holds the change may go with either side, and only some places were tried.
  const int blur = kWindow * kDilations.back() / 2 + rows_ / kSeekers;
  clearest_ = begin + places[peak];
  lowest_ = std::max(begin + places[first] - blur, begin + 1);
  highest_ = std::min(begin + places[last] + blur, end - 1);
}

PatternLinks::Crossings PatternLinks::crossings() const {
  const int cut = clearest_ - begin_;
  const int side = std::min(cut, rows_ - cut) - kWindow / 2;
  double seen = 0;
  double expected = 0;
  double variance = 0;
  for (const Link& link : links_) {
    const int length = std::abs(link.to - link.from);
    const int room = rows_ - kWindow + 1 - length;
    const double chance = 1.0 * std::min({length, room, side}) / room;
    seen += static_cast<int>((link.from < cut) != (link.to < cut));
    expected += chance;
    variance += chance * (1 - chance);
  }
  return {seen / expected, square(std::max(expected - seen, 0.0)) / variance / overdispersion_};
}

std::optional<int> PatternLinks::clearest_of(const std::vector<int>& cuts, int lowest, int highest,
                                             double least) const {
  const auto first =
      std::lower_bound(cuts.begin(), cuts.end(), std::max(lowest, begin_ + kShortestSide));
  std::vector<int> some(first, std::upper_bound(first, cuts.end(),
                                                std::min(highest, begin_ + rows_ - kShortestSide)));
  for (int& cut : some) cut -= begin_;
  int best = 0;
  if (some.empty() || preferences(links_, some).maxCoeff(&best) <= least * overdispersion_)
    return std::nullopt;
  return begin_ + some[best];
}

}  // namespace vsbt
