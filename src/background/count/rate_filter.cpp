#include "background/count/rate_filter.h"

namespace vsbt {
namespace {

// As for regimes that do not wander, a level moves by a factor of about e, or, one time in four,
// almost anywhere.
constexpr double kNearJump = 1;
constexpr double kFarJump = 16;
constexpr double kFarShare = 0.25;

}  // namespace

Column RateTrace::smoothed(int begin, int end) const {
  Column link = filtered.segment(begin, end - begin);
  for (int t = end - 1; t > begin; --t)
    link[t - 1 - begin] += pull[t] * (link[t - begin] - predicted[t]);
  return link;
}

RateBelief RateFilter::start() const {
  RateBelief belief;
  belief.mean[kLevel] = centre_;
  // A drift with no end to its memory would start anywhere, but the level already stands for that.
  const double shrink = std::min(kFarJump / drift_.variance(), 1.0);
  belief.covariance(kDeparture, kDeparture) = shrink * drift_.variance();
  belief.covariance(kMove, kMove) = drift_.move_variance();
  return belief;
}

// It is half the variance for a normal logarithm, and is held down for the wide beliefs that follow
// a cut, whose mean would lie far beyond their bulk. A chance leans towards a half instead.
double RateFilter::lean(double link, double variance) const {
  const double half = variance / (2 + variance);
  return counts_.binomial ? half * (1 - 2 * counts_.rate(link)) : half;
}

double RateFilter::log_mass(int t, double link, double variance) const {
  link += offset_[t];
  const double rate = counts_.rate(link + lean(link, variance));
  const double own = drift_.dispersion;
  if (!counts_.binomial) return counts_.log_mass(t, rate, own + variance + own * variance);
  const double spread = variance * rate * (1 - rate);
  return counts_.log_mass(t, rate, own + (1 - own) * spread / (1 + spread));
}

// Keeps the likelier of the two kinds of jump, by the segment's first value.
double RateFilter::open_segment(RateBelief& belief, int begin, int end) const {
  while (begin + 1 < end && !counts_.has_value(begin)) ++begin;
  const auto weigh = [&](double share, double jump) {
    return std::log(share) + log_mass(begin, belief.link(), belief.link_variance() + jump);
  };
  const bool far = weigh(kFarShare, kFarJump) > weigh(1 - kFarShare, kNearJump);
  belief.mean[kLastLevel] = belief.mean[kLevel];
  belief.covariance.row(kLastLevel) = belief.covariance.row(kLevel);
  belief.covariance.col(kLastLevel) = belief.covariance.col(kLevel);
  belief.covariance(kLevel, kLevel) += far ? kFarJump : kNearJump;
  return std::log(far ? kFarShare : 1 - kFarShare);
}

void RateFilter::take_in(RateBelief& belief, int t) const {
  const double variance = std::max(belief.link_variance(), 1e-300);
  const double link = belief.link() + offset_[t];
  const double rate = counts_.rate(link + lean(link, variance));
  const double value = counts_.value[t];
  double weight = 1 / (1 + drift_.dispersion * counts_.reach(t, rate));
  double move = 0;
  double left = 0;  // The share of the variance that remains.
  if (counts_.binomial) {
    const double hits = 1 + variance * (1 - rate) * weight * value;
    const double misses = 1 + variance * rate * weight * (counts_.size[t] - value);
    move = std::log(hits / misses);
    left = (1 - rate) / hits + rate / misses;
  } else {
    const double mean = counts_.size[t] * rate;
    const auto ratio = [&] {
      return (1 + variance * weight * value) / (1 + variance * weight * mean);
    };
    // After a surprise, the row's variance is that of the rate it points to.
    weight = 1 / (1 + drift_.dispersion * mean * ratio());
    move = std::log(ratio());
    left = 1 / (1 + variance * weight * value);
  }
  move += lean(link, variance) - lean(link + move, variance * left);
  const Eigen::Vector4d gain =
      (belief.covariance.col(kLevel) + belief.covariance.col(kDeparture)) / variance;
  belief.mean += move * gain;
  belief.covariance -= (variance * (1 - left)) * gain.lazyProduct(gain.transpose());
}

// Steps to the next row. Returns the covariance of its link with the last one's.
double RateFilter::advance(RateBelief& belief) const {
  const auto step = [this](auto&& departure, auto&& move) {
    move *= drift_.momentum();
    departure = drift_.memory * departure + move;
  };
  Eigen::Matrix4d& covariance = belief.covariance;
  step(belief.mean[kDeparture], belief.mean[kMove]);
  step(covariance.row(kDeparture), covariance.row(kMove));
  const double shared = belief.link_variance();
  step(covariance.col(kDeparture), covariance.col(kMove));
  covariance.block<2, 2>(kDeparture, kDeparture).array() += drift_.step;
  return shared;
}

double RateFilter::run(RateBelief& belief, int begin, int end, bool after_cut,
                       RateTrace* trace) const {
  double sum = after_cut && begin < end ? open_segment(belief, begin, end) : 0;
  for (int t = begin; t < end; ++t) {
    const double shared = advance(belief);
    const double predicted = belief.link();
    const double variance = std::max(belief.link_variance(), 1e-300);
    if (counts_.has_value(t)) {
      sum += log_mass(t, predicted, variance);
      take_in(belief, t);
    }
    if (trace != nullptr) {
      trace->predicted[t] = predicted;
      trace->expected[t] = predicted + lean(predicted + offset_[t], variance);
      trace->filtered[t] = belief.link();
      trace->pull[t] = shared / variance;
    }
    monitor_.tick(100);
  }
  return sum;
}

}  // namespace vsbt
