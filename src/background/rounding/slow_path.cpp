#include "background/rounding/slow_path.h"

#include <array>

namespace vsbt {
namespace {

// Under noise of half a step, errors of rounding have a correlation below exp(-pi^2 / 2), or 1%.
constexpr double kMostDeviation = 0.5;
// Set points lose their changes only to a slow path that is 20 times likelier.
constexpr double kLogOddsOfSetPoints = 3;
// A path picks how it moves among about four ways that the rows can tell apart.
constexpr double kCostOfMotion = 1.4;

constexpr std::array<double, 9> kNoises{0, 0.05, 0.1, 0.15, 0.2, 0.26, 0.33, 0.42, 0.55};
constexpr std::array<double, 9> kWalks{0, 0.005, 0.012, 0.025, 0.05, 0.1, 0.2, 0.35, 0.6};
constexpr std::array<double, 9> kSlopeWalks{0, 1e-4, 4e-4, 0.0015, 0.005, 0.015, 0.05, 0.15, 0.6};

// Climbs the likelihood, one deviation at a time.
class DynamicsSearch {
 public:
  DynamicsSearch(const std::vector<Interval>& readings, const Dynamics& start, Monitor& monitor)
      : readings_(readings), monitor_(monitor), best_(start), score_(score_of(start)) {}

  const Dynamics& best() const { return best_; }
  double score() const { return score_; }

  template <typename Rungs>
  void tune(double Dynamics::*part, const Rungs& rungs) {
    for (const double rung : rungs) {
      if (rung == best_.*part) continue;
      Dynamics other = best_;
      other.*part = rung;
      const double score = score_of(other);
      if (score <= score_) continue;
      best_ = other;
      score_ = score;
    }
  }

 private:
  double score_of(const Dynamics& dynamics) {
    monitor_.tick(50 * std::int64_t{count_of(readings_)});
    return log_likelihood(readings_, dynamics);
  }

  const std::vector<Interval>& readings_;
  Monitor& monitor_;
  Dynamics best_;
  double score_;
};

// Set points are held, so one that lasts a single row is as rare as any jump.
double score_of_set_points(const std::vector<Interval>& readings, double rare) {
  const int rows = count_of(readings);
  const auto moves_at = [&](int t) { return readings[t].value != readings[t - 1].value; };
  double moves = 0;
  double flickers = 0;
  for (int t = 1; t < rows; ++t) {
    moves += static_cast<double>(moves_at(t));
    flickers += static_cast<double>(t > 1 && moves_at(t) && moves_at(t - 1));
  }
  const double rate = std::max(moves / rows, rare);
  return log_likelihood(readings, {0, 0, 0, false, rate}) + flickers * std::log(rare / rate);
}

// The score of values that can be fitted as they are: set points, or independent noise about a
// level that may shift.
double score_without_path(const std::vector<Interval>& readings, double rare, Monitor& monitor) {
  double score = score_of_set_points(readings, rare) + kLogOddsOfSetPoints;
  for (const bool shifts : {false, true}) {
    DynamicsSearch noisy(readings, {0, 0, 0, false, rare, shifts}, monitor);
    noisy.tune(&Dynamics::noise, kNoises);
    score = std::max(score, noisy.score() + kCostOfMotion);
  }
  return score;
}

}  // namespace

std::optional<Dynamics> slow_path(const std::vector<Interval>& readings, bool may_slope,
                                  Monitor& monitor) {
  // Two jumps are expected in all.
  const double rare = 2.0 / count_of(readings);
  double most = score_without_path(readings, rare, monitor);
  std::optional<Dynamics> best;
  for (const bool has_slope : {false, true}) {
    if (has_slope && !may_slope) break;
    DynamicsSearch search(readings, {0, 0, 0, has_slope, rare}, monitor);
    for (int round = 0; round < 2; ++round) {
      if (has_slope) search.tune(&Dynamics::slope_walk, kSlopeWalks);
      search.tune(&Dynamics::walk, kWalks);
      search.tune(&Dynamics::noise, kNoises);
    }
    if (search.score() <= most) continue;
    most = search.score();
    best = search.best();
  }
  const bool is_slow =
      best && std::max({best->noise, best->walk, best->slope_walk}) < kMostDeviation;
  return is_slow ? best : std::nullopt;
}

}  // namespace vsbt
