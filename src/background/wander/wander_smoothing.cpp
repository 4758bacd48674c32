// How fast a baseline wanders: the smoothing and the variance of greatest likelihood.
#include <array>
#include <tuple>
#include <utility>

#include "background/wander/wander.h"
#include "base/priors.h"

namespace vsbt {
namespace {

// The smoothing is sought by its log odds. At the top, 0.98, the noise is lost in the steps.
constexpr double kHighestLogOdds = 4;

// At the bottom the filter's memory is a third of a typical block and a tenth of the series. A
// slower drift would only be a cheaper name for constant regimes.
constexpr double kMemoriesInBlock = 3;
constexpr double kMemoriesInSeries = 10;

constexpr double kFineStep = 0.3;

// The lanes of a product cannot drift out of range of each other in so few rows.
constexpr int kRowsToALog = 32;

using Lanes = Eigen::Array4d;

struct DriftStates {
  Lanes mean;
  Lanes variance;
  Lanes slope;
  Lanes covariance;
  Lanes slope_variance;
};

double log_odds_of(double share) { return std::log(share / (1 - share)); }

}  // namespace

double Wander::log_odds() const { return log_odds_of(walk_.smoothing); }

// The filter waits on a division in each row, so four cost little more than one.
Eigen::Array4d Wander::log_likelihoods_at(const Eigen::Array4d& odds,
                                          Eigen::Array4d& variances) const {
  const Lanes smoothing = 1 / (1 + (-odds).exp());
  const Lanes noise_share = 1 - smoothing;
  const Lanes drift = walk_.step_size(smoothing).square();
  Lanes logs = Lanes::Zero();
  Lanes product = Lanes::Ones();
  Lanes squares = Lanes::Zero();
  double count = 0;
  walk_.each_block([&](int t, int end) {
    while (t < end && walk_.noise[t] == kInfinity) ++t;
    if (t == end) return;
    DriftStates state{Lanes::Constant(walk_.value[t]), noise_share * walk_.noise[t], Lanes::Zero(),
                      Lanes::Zero(), walk_.first_slope_variance(drift, 1)};
    while (++t < end) {
      walk_.cross(state, t, 1, drift);
      if (walk_.noise[t] == kInfinity) continue;
      const Lanes noise = noise_share * walk_.noise[t];
      const Lanes precision = 1 / (state.variance + noise);
      const Lanes error = walk_.value[t] - state.mean;
      squares += precision * error.square();
      if (walk_.motion != Motion::kWalk) DriftState::update_slope(state, error, noise, precision);
      state.mean += state.variance * precision * error;
      state.variance *= noise * precision;
      count += 1;
      product *= precision;
      if (product[0] > 1e-100 && product[0] < 1e100 && t % kRowsToALog > 0) continue;
      logs -= product.log();
      product.setOnes();
    }
  });
  monitor_->tick(30 * walk_.rows());
  // The floor is that of the noise. Steps that met it would follow a constant at no cost.
  variances = (squares / std::max(count, 1.0)).max(series_->variance_floor / noise_share);
  if (series_->observation)
    variances = variances.max(series_->observation->least_noise() / (unit_ * noise_share));
  // The last term is Schwarz's penalty for the variance.
  return -(logs - product.log() + count * (kLogTwoPi + variances.log()) + squares / variances +
           std::log1p(count / 2)) /
         2;
}

void Wander::set_smoothing(double odds) {
  Eigen::Array4d variances;
  log_likelihood_ = log_likelihoods_at(Eigen::Array4d::Constant(odds), variances)[0];
  walk_.smoothing = 1 / (1 + std::exp(-odds));
  walk_.variance = variances[0];
}

double Wander::lowest_log_odds() const {
  // A weaker AR(1) state would not add a half to the variance of a level.
  if (walk_.has_ar_state()) return log_odds_of(0.7 * (1 - walk_.kept));
  const double span = series_->position_at(walk_.rows() - 1) + 1;
  const double memories =
      std::max(kMemoriesInSeries, kMemoriesInBlock * (count_of(walk_.jumps) + 1));
  return log_odds_of(std::min((walk_.curves() ? 2 : 1) * memories / span, 0.5));
}

// Walks uphill in steps, then takes the top of the parabola through the best three points. The
// steps are 1 at first, and short once the top is near, since the curve is no parabola.
void Wander::fit_smoothing() {
  // Faster than even odds, a walk with lags is a regression with one more, and a curve one with
  // two.
  const double highest = order_ > 0 || walk_.curves() ? 0 : kHighestLogOdds;
  const double lowest = lowest_log_odds();
  const double step = std::exchange(smoothing_step_, kFineStep);
  double middle = std::clamp(log_odds(), lowest, highest);
  const double start = middle;
  const Eigen::Array4d offsets(-1.5, -0.5, 0.5, 1.5);
  Eigen::Array4d heights;
  Eigen::Array4d variances;
  int top = 0;
  for (int direction = 0;;) {
    heights = log_likelihoods_at(middle + step * offsets, variances);
    heights.maxCoeff(&top);
    const int next = top == 0 && middle - step / 2 > lowest    ? -1
                     : top == 3 && middle + step / 2 < highest ? 1
                                                               : 0;
    if (next == 0 || next == -direction) break;
    direction = next;
    middle += 2 * step * direction;
  }
  const int centre = std::clamp(top, 1, 2);
  const double bend = 2 * heights[centre] - heights[centre - 1] - heights[centre + 1];
  const double shift =
      bend > 0 ? (heights[centre + 1] - heights[centre - 1]) / (2 * bend) : top - centre;
  middle =
      std::clamp(middle + step * (offsets[centre] + std::clamp(shift, -1.0, 1.0)), lowest, highest);
  if (step < 1 && std::abs(middle - start) > 1) smoothing_step_ = 1;
  set_smoothing(middle);
}

void Wander::fit_ar_state() {
  std::tuple<double, double, double> best{-kInfinity, walk_.kept, log_odds()};
  for (const double kept : kKeptShares) {
    walk_.kept = kept;
    smoothing_step_ = 1;
    fit_smoothing();
    best = std::max(best, {log_likelihood_, kept, log_odds()});
  }
  walk_.kept = std::get<1>(best);
  set_smoothing(std::get<2>(best));
}

}  // namespace vsbt
