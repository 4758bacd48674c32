// Learns how a rate wanders, given its cuts.
#include <array>

#include "selection/count/rate_jumps.h"

namespace vsbt {
namespace {

// Of a longer series, the rows in the middle.
constexpr int kLearningRows = 1 << 14;
// Each parameter is the logarithm of a scale, uniform a priori over a factor of about 400.
constexpr double kPriorWidth = 6;
constexpr int kMostSweeps = 12;
// The log of an excess variance too small to matter.
constexpr double kNoExcess = -4;

// The logs of the rows that the memory lasts, of the step's variance, and of the excess variance.
using Point = Eigen::Vector3d;

double log_probability(const CountFit& fit, const RateJumps& jumps, const Drift& drift) {
  const int rows = fit.counts().rows();
  const int first = std::max((rows - kLearningRows) / 2, 0);
  const int last = std::min(first + kLearningRows, rows);
  const RateFilter filter = filter_for(fit, drift);
  RateBelief belief = filter.start();
  double sum = 0;
  for (int i = 0; i <= count_of(jumps.cuts); ++i) {
    sum += filter.run(belief, std::max(jumps.begin(i), first), std::min(jumps.end(i, rows), last),
                      true);
  }
  return sum;
}

}  // namespace

RateFilter filter_for(const CountFit& fit, const Drift& drift) {
  return {fit.counts(), fit.links().offset, fit.links().level[0], drift, fit.task().monitor};
}

void learn_drift(const CountFit& fit, RateJumps& jumps) {
  const Counts& counts = fit.counts();
  const double reach = typical_reach(counts);
  const int size = reach > 0 ? 3 : 2;
  const double rate = counts.rate(counts.overall_link());
  const double information = counts.size.mean() * rate * (counts.binomial ? 1 - rate : 1);
  // The variance of the link that one row shows.
  const double noise = (1 + fit.dispersion() * reach) / information;
  // A shorter memory is dispersion, and a smaller step cannot show in the whole series.
  const Point lowest(std::log(1.5), std::log(std::min(noise / square(counts.rows()), 1e-3)),
                     kNoExcess);
  const Point highest(std::log(std::max(counts.rows(), 2)), std::log(4), 40);
  const auto drift_at = [&](const Point& point) {
    const double excess = point[2] > kNoExcess ? std::exp(point[2]) : 0;
    return Drift{1 - std::exp(-point[0]), std::exp(point[1]), dispersion_of(counts, reach, excess)};
  };
  const auto bounded = [&](const Point& point) -> Point {
    return point.cwiseMax(lowest).cwiseMin(highest);
  };
  const auto height = [&](const Point& point) {
    return log_probability(fit, jumps, drift_at(point));
  };

  const auto log_excess = [&](double dispersion) { return std::log(dispersion * reach + 1e-9); };
  std::vector<Point> starts;
  if (const Drift& last = jumps.drift; last.step > 0) {
    starts.emplace_back(-std::log1p(-last.memory), std::log(last.step),
                        log_excess(last.dispersion));
  } else {
    const double excess = log_excess(first_dispersion(counts, fit.links()));
    starts = {Point(1.5, std::log(noise / 4), excess - 1), Point(3, std::log(noise / 40), excess),
              Point(highest[0], std::log(noise / counts.rows()), excess)};
  }
  Point best = bounded(starts.front());
  double peak = -kInfinity;
  const auto visit = [&](const Point& point) {
    const double value = point == best && peak > -kInfinity ? peak : height(point);
    const bool rises = value > peak;
    if (rises) {
      peak = value;
      best = point;
    }
    return rises;
  };
  for (const Point& start : starts) visit(bounded(start));
  // A compass search. Its last sweep, which finds nothing higher, measures the widths.
  std::array<double, 3> fall{};
  double stride = 1;
  for (int sweep = 0; sweep < kMostSweeps && stride > 0.3; ++sweep) {
    const double before = peak;
    for (int j = 0; j < size; ++j) {
      fall[j] = 0;
      for (const double way : {stride, -stride}) {
        Point next = bounded(best + way * Point::Unit(j));
        if (next == best) continue;
        const double value = height(next);
        fall[j] += std::max(peak - value, 0.0) / square(stride);
        if (value <= peak) continue;
        peak = value;
        best = next;
        for (double leap = way; visit(bounded(best + leap * Point::Unit(j)));) leap *= 2;
        break;
      }
    }
    if (peak < before + 0.1) stride /= 2;
  }
  jumps.drift = drift_at(best);
  jumps.log_occam = 0;
  for (int j = 0; j < size; ++j) {
    const double width = std::sqrt(2 * kPi / std::max(fall[j], 1e-9));
    // No parameter is so free that half of its range would do.
    jumps.log_occam += std::log(std::min(width / kPriorWidth, 0.5));
  }
}

}  // namespace vsbt
