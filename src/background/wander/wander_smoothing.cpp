// How fast a baseline wanders: the smoothing and the variance of greatest likelihood.
#include <utility>

#include "background/wander/wander.h"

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

double log_odds_of(double share) { return std::log(share / (1 - share)); }

}  // namespace

double Wander::log_odds() const { return log_odds_of(walk_.smoothing); }

// The filter of local_level.h. It waits on a division in each row, so four cost little more than
// one.
Eigen::Array4d Wander::log_likelihoods_at(const Eigen::Array4d& odds,
                                          Eigen::Array4d& variances) const {
  using Lanes = Eigen::Array4d;
  const Lanes smoothing = 1 / (1 + (-odds).exp());
  const Lanes noise_share = 1 - smoothing;
  const Lanes step_share =
      (walk_.curves ? LocalLevel::slope_smoothing_of(smoothing) : smoothing).square();
  Lanes logs = Lanes::Zero();
  Lanes product = Lanes::Ones();
  Lanes squares = Lanes::Zero();
  double count = 0;
  walk_.each_block([&](int t, int end) {
    while (t < end && walk_.noise[t] == kInfinity) ++t;
    if (t == end) return;
    Lanes mean = Lanes::Constant(walk_.value[t]);
    Lanes doubt = noise_share * walk_.noise[t];
    Lanes slope = Lanes::Zero();
    Lanes covariance = Lanes::Zero();
    Lanes slope_doubt = Lanes::Constant(LocalLevel::kFlatSlope);
    while (++t < end) {
      const Lanes step = step_share * walk_.step[t];
      if (walk_.curves) {
        const double elapsed = walk_.elapsed_at(t);
        mean += elapsed * slope;
        doubt += elapsed * (2 * covariance + elapsed * (slope_doubt + step * (1.0 / 3)));
        covariance += elapsed * (slope_doubt + step * 0.5);
        slope_doubt += step;
      } else {
        doubt += step;
      }
      if (walk_.noise[t] == kInfinity) continue;
      const Lanes noise = noise_share * walk_.noise[t];
      const Lanes precision = 1 / (doubt + noise);
      const Lanes error = walk_.value[t] - mean;
      squares += precision * error.square();
      mean += doubt * precision * error;
      doubt *= noise * precision;
      if (walk_.curves) {
        slope += covariance * precision * error;
        slope_doubt -= covariance.square() * precision;
        covariance *= noise * precision;
      }
      count += 1;
      product *= precision;
      if (product[0] > 1e-100 && product[0] < 1e100 && t % kRowsToALog > 0) continue;
      logs -= product.log();
      product.setOnes();
    }
  });
  monitor_->tick(30 * walk_.rows());
  variances = (squares / std::max(count, 1.0)).max(series_->variance_floor);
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
  const double span = series_->position_at(walk_.rows() - 1) + 1;
  const double memories =
      std::max(kMemoriesInSeries, kMemoriesInBlock * (count_of(walk_.jumps) + 1));
  return log_odds_of(std::min((walk_.curves ? 2 : 1) * memories / span, 0.5));
}

// Walks uphill in steps, then takes the top of the parabola through the best three points. The
// steps are 1 at first, and short once the top is near, since the curve is no parabola.
void Wander::fit_smoothing() {
  // Faster than even odds, a walk with lags is a regression with one more, and a curve one with
  // two.
  const double highest = order_ > 0 || walk_.curves ? 0 : kHighestLogOdds;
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

}  // namespace vsbt
