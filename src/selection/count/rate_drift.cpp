// Learns how a rate wanders, given its cuts.
#include "selection/count/rate_jumps.h"

namespace vsbt {
namespace {

// Of a longer series, the rows in the middle.
constexpr int kLearningRows = 1 << 14;
// Each parameter is the logarithm of a scale, uniform a priori over a factor of about 400.
constexpr double kPriorWidth = 6;
constexpr int kMostSweeps = 12;
constexpr double kFinestStride = 0.3;
constexpr double kLeastDriftRise = 0.1;
// A rate that forgets sooner has no long rises for a smooth drift to follow.
constexpr double kLongMemory = 0.8;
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

class DriftSearch {
 public:
  DriftSearch(const CountFit& fit, const RateJumps& jumps, bool smooth)
      : fit_(&fit), jumps_(&jumps), smooth_(smooth), reach_(typical_reach(fit.counts())) {
    const Counts& counts = fit.counts();
    const double rate = counts.rate(counts.overall_link());
    const double information = counts.size.mean() * rate * (counts.binomial ? 1 - rate : 1);
    noise_ = (1 + fit.dispersion() * reach_) / information;
    const double log_rows = std::log(std::max(counts.rows(), 2));
    // A shorter memory is dispersion, and a smaller step cannot show in the whole series.
    lowest_ = Point(std::log(1.5), std::min(log_step(log_rows), -7.0), kNoExcess);
    highest_ = Point(log_rows, std::log(4), 40);
  }

  Drift drift() const { return drift_at(best_); }
  double peak() const { return peak_; }

  void try_drift(const Drift& drift) {
    rises_at({-std::log1p(-drift.memory), std::log(drift.step), log_excess(drift.dispersion)});
  }

  // Busy spells, a slow drift and a faint one.
  void try_usual() {
    const double excess = log_excess(first_dispersion(fit_->counts(), fit_->links()));
    rises_at({1.5, log_step(0.7), excess - 1});
    rises_at({3, log_step(1.8), excess});
    rises_at({highest_[0], log_step(highest_[0] / 2), excess});
  }

  // A compass search, which leaps further while it rises.
  void climb() {
    double stride = 1;
    for (int sweep = 0; sweep < kMostSweeps && stride > kFinestStride; ++sweep) {
      const double before = peak_;
      for (int j = 0; j < size(); ++j) {
        for (const double way : {stride, -stride}) {
          double leap = way;
          while (rises_at(best_ + leap * Point::Unit(j))) leap *= 2;
          if (leap != way) break;
        }
      }
      if (peak_ < before + kLeastDriftRise) stride /= 2;
    }
  }

  double log_occam() const {
    double sum = 0;
    for (int j = 0; j < size(); ++j) {
      const double fall = 2 * peak_ - height(bounded(best_ + Point::Unit(j))) -
                          height(bounded(best_ - Point::Unit(j)));
      const double width = std::sqrt(2 * kPi / std::max(fall, 1e-9));
      // No parameter is so free that more than half of its range would do.
      sum += std::log(std::min(width / kPriorWidth, 0.5));
    }
    return sum;
  }

 private:
  // Single trials have no dispersion.
  int size() const { return reach_ > 0 ? 3 : 2; }
  // Of a drift that rises above the noise in about exp(log_rows) rows.
  double log_step(double log_rows) const { return std::log(noise_) - (smooth_ ? 4 : 2) * log_rows; }
  double log_excess(double dispersion) const { return std::log(dispersion * reach_ + 1e-9); }
  Point bounded(const Point& point) const { return point.cwiseMax(lowest_).cwiseMin(highest_); }
  double height(const Point& point) const {
    return log_probability(*fit_, *jumps_, drift_at(point));
  }

  Drift drift_at(const Point& point) const {
    const double excess = point[2] > kNoExcess ? std::exp(point[2]) : 0;
    return {1 - std::exp(-point[0]), std::exp(point[1]),
            dispersion_of(fit_->counts(), reach_, excess), smooth_};
  }

  bool rises_at(const Point& point) {
    const Point next = bounded(point);
    if (next == best_) return false;
    const double value = height(next);
    if (!(value > peak_)) return false;
    peak_ = value;
    best_ = next;
    return true;
  }

  const CountFit* fit_;
  const RateJumps* jumps_;
  bool smooth_;
  double reach_;
  double noise_;  // The variance of the link that one row shows.
  Point lowest_;
  Point highest_;
  Point best_ = Point::Ones();
  double peak_ = -kInfinity;
};

}  // namespace

RateFilter filter_for(const CountFit& fit, const Drift& drift) {
  return {fit.counts(), fit.links().offset, fit.links().level[0], drift, fit.task().monitor};
}

void learn_drift(const CountFit& fit, RateJumps& jumps) {
  DriftSearch search(fit, jumps, jumps.drift.smooth);
  if (jumps.drift.step > 0) {
    search.try_drift(jumps.drift);
    search.climb();
  } else {
    search.try_usual();
    search.climb();
    if (search.drift().memory > kLongMemory) {
      DriftSearch smooth(fit, jumps, true);
      smooth.try_usual();
      smooth.climb();
      if (smooth.peak() > search.peak()) search = smooth;
    }
  }
  jumps.log_occam = search.log_occam();
  jumps.drift = search.drift();
}

}  // namespace vsbt
