#include "background/rounding/interval_filter.h"

#include <Eigen/Cholesky>
#include <random>

namespace vsbt {
namespace {

// That of a uniform error, in squared steps.
constexpr double kRoundingVariance = 1.0 / 12;
// Far below what a grid can show, and enough to keep a covariance invertible.
constexpr double kLeastVariance = 1e-10;
// Wide jumps come in runs where the series is noisy, so their rate follows the last ten rows.
constexpr double kJumpMemory = 0.9;
// After a long stay a walk may be at either edge of its interval, which a normal belief puts
// three or four deviations out. So a move to the next interval is a jump only at these odds.
constexpr double kOddsOfShortJump = 1e4;
// A slope starts from the mean of so many moves.
constexpr int kFirstMoves = 200;
// In steps for a unit of time: what a jump, which may be a bend, leaves open about the slope.
constexpr double kSlopeAfterJump = 0.1;
// In steps: a shift is a jump too small to leave the interval for good.
constexpr double kShiftDeviation = 0.5;
// A draw that misses its interval so often is moved to the edge.
constexpr int kMostRejections = 16;

using StateVector = Eigen::Vector2d;  // The level and the slope.
using StateMatrix = Eigen::Matrix2d;

struct Belief {
  StateVector mean;
  StateMatrix variance;
};

double normal_density(double z) { return std::exp(-(z * z + kLogTwoPi) / 2); }
double normal_tail(double z) { return std::erfc(z / std::sqrt(2.0)) / 2; }

// The chance that a jump is of so many steps: 1 / (k (k + 1)), whose tail allows any size.
double jump_law(double steps) {
  const double whole = std::round(std::abs(steps));
  return whole > 0 ? 1 / (whole * (whole + 1)) : 0;
}

StateMatrix transition_to(const Interval& reading) {
  return (StateMatrix() << 1, reading.elapsed, 0, 1).finished();
}

class IntervalFilter {
 public:
  IntervalFilter(const std::vector<Interval>& readings, const Dynamics& dynamics)
      : readings_(readings), dynamics_(dynamics) {}

  const Belief& belief() const { return belief_; }
  bool has_jumped() const { return has_jumped_; }

  Belief predicted(const Belief& last, const Interval& reading) const {
    const StateMatrix transition = transition_to(reading);
    Belief next{transition * last.mean, transition * last.variance * transition.transpose()};
    next.variance.diagonal() +=
        square(reading.scale) *
        (reading.elapsed * StateVector(square(dynamics_.walk), square(dynamics_.slope_walk)) +
         StateVector(kLeastVariance, square(kLeastVariance)));
    return next;
  }

  // Takes in a row, and returns its probability.
  double read(int row) {
    const Interval& reading = readings_[row];
    if (reading.is_first) {
      belief_ = afresh(first_slope(row), reading);
      has_jumped_ = true;
      return 1;
    }
    const Belief prior = predicted(belief_, reading);
    const double miss = (reading.value - prior.mean[0]) / reading.step;
    belief_ = prior;
    double stay = (1 - jump_rate()) * truncate(belief_, reading);
    if (dynamics_.shifts) stay += blend_shift(prior, reading, stay);
    const double jump = jump_rate() * jump_law(miss);
    // A blend of the two would blur a level that the intervals have fixed closely.
    const bool is_wide = std::abs(miss) > 1.5;
    const bool may_flicker = dynamics_.walk > 0 || dynamics_.noise > 0;
    has_jumped_ = jump > (may_flicker && !is_wide ? kOddsOfShortJump : 1) * stay;
    if (has_jumped_) {
      belief_ = afresh(prior, reading);
      if (dynamics_.has_slope) belief_.variance(1, 1) += square(kSlopeAfterJump * reading.step);
    }
    recent_jumps_ *= kJumpMemory;
    if (has_jumped_ && is_wide) recent_jumps_ += 1 - kJumpMemory;
    return stay + jump;
  }

 private:
  double jump_rate() const { return std::min(dynamics_.jump_rate + recent_jumps_, kJumpMemory); }

  double noise_variance(const Interval& reading) const {
    return square(dynamics_.noise * reading.scale);
  }

  Belief afresh(const Belief& prior, const Interval& reading) const {
    const StateVector variances(kRoundingVariance * square(reading.step) + noise_variance(reading),
                                prior.variance(1, 1));
    return {{reading.value, prior.mean[1]}, variances.asDiagonal()};
  }

  // A normal belief would take the first stay for a slope of 0, and never unlearn that.
  Belief first_slope(int row) const {
    double rise = 0;
    double time = 0;
    const int end = dynamics_.has_slope ? std::min(row + kFirstMoves, count_of(readings_)) : row;
    for (int t = row + 1; t < end && !readings_[t].is_first; ++t) {
      const double move = readings_[t].value - readings_[t - 1].value;
      if (time > 0 && std::abs(move - readings_[t].elapsed * rise / time) > 2.5 * readings_[t].step)
        continue;
      rise += move;
      time += readings_[t].elapsed;
    }
    if (time == 0) return {StateVector::Zero(), StateMatrix::Zero()};
    return {{0, rise / time}, StateVector(0, square(readings_[row].step / time)).asDiagonal()};
  }

  // Mixes in the belief that would follow a shift, and returns the probability of that.
  double blend_shift(Belief shifted, const Interval& reading, double stay) {
    shifted.variance(0, 0) += square(kShiftDeviation * reading.scale);
    const double shift = dynamics_.jump_rate * truncate(shifted, reading);
    const double share = shift > 0 ? shift / (stay + shift) : 0;
    const StateVector gap = shifted.mean - belief_.mean;
    belief_.mean += share * gap;
    belief_.variance +=
        share * (shifted.variance - belief_.variance + (1 - share) * gap * gap.transpose());
    return shift;
  }

  // Conditions on the interval, by the moments of a truncated normal, and returns its probability.
  double truncate(Belief& belief, const Interval& reading) const {
    const double deviation = std::sqrt(belief.variance(0, 0) + noise_variance(reading));
    const double miss = reading.value - belief.mean[0];
    const double near = (std::abs(miss) - reading.step / 2) / deviation;
    const double far = near + reading.step / deviation;
    const double mass = normal_tail(near) - normal_tail(far);
    // Beyond seven deviations the ratios lose their digits, and a jump is far likelier.
    if (!(mass > 1e-12)) return 0;
    const double shift = (normal_density(near) - normal_density(far)) / mass;
    const double shrinkage =
        square(shift) - (near * normal_density(near) - far * normal_density(far)) / mass;
    const StateVector gain = belief.variance.col(0) / deviation;
    belief.mean += (miss < 0 ? -shift : shift) * gain;
    belief.variance -= std::clamp(shrinkage, 0.0, 1.0) * gain * gain.transpose();
    return mass;
  }

  const std::vector<Interval>& readings_;
  Dynamics dynamics_;
  Belief belief_{StateVector::Zero(), StateMatrix::Zero()};
  bool has_jumped_ = false;
  double recent_jumps_ = 0;
};

// The standard fixes the generator's numbers, but not what its distributions make of them.
class FixedDraws {
 public:
  // Each series has its own, or columns would seem to share their noise.
  explicit FixedDraws(const std::vector<Interval>& readings) {
    std::uint32_t seed = 0;
    for (int t = 1; t < count_of(readings); ++t) {
      const double move = std::abs(readings[t].value - readings[t - 1].value) / readings[t].step;
      seed = 31 * seed + static_cast<std::uint32_t>(std::lround(std::min(move, 30.0)));
    }
    generator_.seed(seed);
  }

  double uniform() { return (static_cast<double>(generator_()) + 0.5) / 0x1p32; }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * kPi * uniform());
  }
  StateVector from(const Belief& belief) {
    const StateMatrix& variance = belief.variance;
    const double level_deviation = std::sqrt(std::max(variance(0, 0), 0.0));
    const double shared = level_deviation > 0 ? variance(1, 0) / level_deviation : 0;
    const double own = std::sqrt(std::max(variance(1, 1) - square(shared), 0.0));
    const double first = normal();
    return belief.mean + StateVector(level_deviation * first, shared * first + own * normal());
  }

 private:
  std::mt19937 generator_;
};

// The belief about a row once the `state` of the `next` is known.
Belief given_next(const IntervalFilter& filter, const Belief& own, const StateVector& state,
                  const Interval& next) {
  const Belief prior = filter.predicted(own, next);
  const StateMatrix covariance = transition_to(next) * own.variance;
  const StateMatrix gain = prior.variance.ldlt().solve(covariance).transpose();
  return {own.mean + gain * (state - prior.mean), own.variance - gain * covariance};
}

double draw_within(const Interval& reading, double level, double noise, FixedDraws& draws) {
  double offset = level - reading.value;
  for (int tries = 0; noise > 0 && tries < kMostRejections; ++tries) {
    offset = level - reading.value + noise * reading.scale * draws.normal();
    if (std::abs(offset) <= reading.step / 2) break;
  }
  return reading.value + std::clamp(offset, -reading.step / 2, reading.step / 2);
}

}  // namespace

double log_likelihood(const std::vector<Interval>& readings, const Dynamics& dynamics) {
  IntervalFilter filter(readings, dynamics);
  LogProduct product;
  for (int row = 0; row < count_of(readings); ++row) product.multiply(filter.read(row));
  return product.log();
}

// Forward filtering, backward sampling.
std::vector<double> draw_unrounded(const std::vector<Interval>& readings,
                                   const Dynamics& dynamics) {
  const int rows = count_of(readings);
  IntervalFilter filter(readings, dynamics);
  std::vector<Belief> beliefs(rows);
  std::vector<bool> jumps(rows + 1, true);
  for (int row = 0; row < rows; ++row) {
    filter.read(row);
    beliefs[row] = filter.belief();
    jumps[row] = filter.has_jumped();
  }
  FixedDraws draws(readings);
  std::vector<double> values(rows);
  StateVector state = StateVector::Zero();
  for (int row = rows - 1; row >= 0; --row) {
    state = draws.from(jumps[row + 1] ? beliefs[row]
                                      : given_next(filter, beliefs[row], state, readings[row + 1]));
    values[row] = draw_within(readings[row], state[0], dynamics.noise, draws);
    values[row] += readings[row].scale * (draws.uniform() - 0.5);
  }
  return values;
}

}  // namespace vsbt
