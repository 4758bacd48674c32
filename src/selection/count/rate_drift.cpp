// Learns how a rate wanders, given its cuts.
#include "selection/count/rate_jumps.h"

namespace vsbt {
namespace {

// Of a longer series, the rows in the middle.
constexpr int kLearningRows = 1 << 14;
// Each parameter is the logarithm of a scale, uniform a priori over a factor of about 400.
constexpr double kPriorWidth = 6;
constexpr int kMostSweeps = 12;
constexpr double kLeastRise = 0.1;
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
  double peak = height(best);
  const auto rises_at = [&](const Point& point) {
    const Point next = bounded(point);
    const double value = next == best ? peak : height(next);
    if (value <= peak) return false;
    peak = value;
    best = next;
    return true;
  };
  for (const Point& start : starts) rises_at(start);
  // A compass search, which leaps further while it rises.
  double stride = 1;
  for (int sweep = 0; sweep < kMostSweeps && stride > 0.2; ++sweep) {
    const double before = peak;
    for (int j = 0; j < size; ++j) {
      for (const double way : {stride, -stride}) {
        double leap = way;
        while (rises_at(best + leap * Point::Unit(j))) leap *= 2;
        if (leap != way) break;
      }
    }
    if (peak < before + kLeastRise) stride /= 2;
  }
  jumps.drift = drift_at(best);
  jumps.log_occam = 0;
  for (int j = 0; j < size; ++j) {
    const double fall =
        2 * peak - height(bounded(best + Point::Unit(j))) - height(bounded(best - Point::Unit(j)));
    const double width = std::sqrt(2 * kPi / std::max(fall, 1e-9));
    // No parameter is so free that more than half of its range would do.
    jumps.log_occam += std::log(std::min(width / kPriorWidth, 0.5));
  }
}

}  // namespace vsbt
