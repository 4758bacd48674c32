#include "background/noise/gap_filter.h"

#include <utility>

namespace vsbt {
namespace {

// An explosive regime would overflow across a long gap.
constexpr double kMostInflation = 1e12;
// A regime that took less of its step would not get there in the rounds that it has.
constexpr double kLeastStepShare = 0.1;

}  // namespace

GapFilter::GapFilter(const Design& design, double step_variance, Column& lags)
    : design_(design), lags_(lags), step_variance_(step_variance) {
  if (!design.filters_gaps()) return;
  farthest_ = 2 * design.series().value.abs().maxCoeff();
  covariance_.setZero(design.terms().order, design.terms().order);
  shared_.setZero(design.terms().order);
}

bool GapFilter::serves_only_as_lag(int t) const {
  const std::vector<CutPrior>& jumps = design_.series().jumps;
  const auto next = std::partition_point(jumps.begin(), jumps.end(),
                                         [t](const CutPrior& jump) { return jump.row <= t; });
  const int start = next == jumps.begin() ? design_.series().first : std::prev(next)->row;
  return t < start + design_.terms().order;
}

void GapFilter::predict_variance(int t, const GaussGamma& regime) {
  const Series& series = design_.series();
  carried_ = 0;
  if (series.observed[t] && !is_uncertain()) return;
  const auto ar = regime.mean.segment(design_.terms().first_lag(), design_.terms().order);
  shared_ = covariance_.lazyProduct(ar);
  carried_ = std::max(ar.dot(shared_), 0.0);
  own_ = 1 / (regime.noise_precision() * series.precision_at(t));
  // A missing regressor stands at its mean, 0, and has variance 1.
  for (int j = 0, count = count_of(series.regressors.row(t)); !series.observed[t] && j < count; ++j)
    own_ += series.regressors(t, j) == 0 ? square(regime.mean.tail(count)[j]) : 0;
}

void GapFilter::update_state(int t, double prediction) {
  const Series& series = design_.series();
  const int order = design_.terms().order;
  const bool observed = series.observed[t];
  if (observed && !is_uncertain()) return;
  double variance = carried_ + own_;
  if (!observed && serves_only_as_lag(t)) {
    // No regime predicts it, so it is one step of a random walk.
    lags_[t] = lags_[t - 1];
    shared_ = covariance_.col(0);
    variance = shared_[0] + step_variance_;
  } else if (!observed) {
    lags_[t] = std::clamp(prediction, -farthest_, farthest_);
  } else if (t >= design_.first_scored() && series.is_usable(t)) {
    const double pull = (lags_[t] - prediction) / variance;
    for (int j = 0; j < order; ++j) {
      lags_[t - 1 - j] = std::clamp(lags_[t - 1 - j] + pull * shared_[j], -farthest_, farthest_);
      covariance_.col(j) -= shared_ * (shared_[j] / variance);
    }
  }
  for (int j = order - 1; j > 0; --j) {
    for (int i = order - 1; i > 0; --i) covariance_(i, j) = covariance_(i - 1, j - 1);
  }
  for (int j = 1; j < order; ++j)
    covariance_(0, j) = covariance_(j, 0) = observed ? 0 : shared_[j - 1];
  covariance_(0, 0) = observed ? 0 : variance;
  if (!observed && inflation() > kMostInflation) covariance_ *= kMostInflation / inflation();
  rows_affected_ = observed ? rows_affected_ - 1 : order;
}

RelaxedRegimes::RelaxedRegimes(std::vector<GaussGamma> first)
    : regimes_(std::move(first)), steps_(regimes_.size()), shares_(regimes_.size(), 1) {}

double RelaxedRegimes::move_towards(std::vector<GaussGamma> fitted) {
  double squares = 0;
  for (int k = 0; k < count_of(fitted); ++k) {
    const Matrix& metric = fitted[k].precision;
    const Vector step = fitted[k].mean - regimes_[k].mean;
    squares += fitted[k].noise_precision() * step.dot(metric.lazyProduct(step));
    if (steps_[k].size() > 0) {
      const Vector turn = steps_[k] - step;
      const Vector pull = metric.lazyProduct(turn);
      // Steps that go on in one direction are taken whole.
      const double secant = shares_[k] * steps_[k].dot(pull) / turn.dot(pull);
      shares_[k] = secant > 0 ? std::clamp(secant, kLeastStepShare, 1.0) : 1;
    }
    fitted[k].mean = regimes_[k].mean + shares_[k] * step;
    steps_[k] = step;
  }
  regimes_ = std::move(fitted);
  return squares;
}

}  // namespace vsbt
