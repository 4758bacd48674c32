#include "regime_model.h"

#include <utility>

namespace vsbt {
namespace {

constexpr double kLagVariance = 0.25;
// Keeps the trend's prior proper for a regime of one row.
constexpr double kLeastTimeVariance = 1e-18;
// Every regime is credited with two rows at this share of the typical variance, a tenth of the
// deviation. Without it, a few equal values in a row would pass for a noiseless regime.
constexpr double kQuietest = 1e-2;
// A smaller change in Lambda is not worth another regression.
constexpr double kQuieterStep = 0.6;

// ln Gamma(a) - (a - 1/2) ln a + a - ln(2 pi) / 2, to 1e-8. The logarithms of a that this leaves
// out join others that the evidence has to take anyway.
double stirling_remainder(double a) {
  if (a < 5) return std::lgamma(a) - (a - 0.5) * std::log(a) + a - kLogTwoPi / 2;
  const double r = 1 / a;
  return r * (1.0 / 12 - r * r * (1.0 / 360 - r * r / 1260));
}

}  // namespace

RegimeModel::RegimeModel(const Design& design, const DataScale& scale, const RegimePrior& prior,
                         Monitor& monitor)
    : design_(design),
      monitor_(monitor),
      scale_(scale),
      shape_(prior.shape.value_or(1)),
      rate_(prior.rate.value_or(shape_ * scale.noise)),
      learns_rate_(!prior.shape && !prior.rate && prior.mean.size() + prior.precision.size() == 0),
      log_normaliser_(shape_ * std::log(rate_) - std::lgamma(shape_) + kLogTwoPi / 2),
      work_(design.statistics_size()),
      triangle_(design.statistics_size()) {
  // Lambda is a precision in units of the noise precision, whose prior mean is a / b.
  const double noise = rate_ / shape_;
  ridge_ = Vector::Constant(design.coefficients(), noise / scale.spread);
  ridge_.segment(design.terms().first_lag(), design.terms().order).fill(noise / kLagVariance);
  if (prior.mean.size() == 0 && prior.precision.size() == 0) return;
  given_.emplace(prior.mean.size() > 0 ? prior.mean : Vector(Vector::Zero(ridge_.size())),
                 prior.precision.size() > 0 ? prior.precision : Matrix(ridge_.asDiagonal()), shape_,
                 rate_);
  given_statistics_ = given_->as_statistics();
  log_normaliser_ += given_->log_determinant / 2;
  // A pivot of Lambda' is at least the same pivot of Lambda.
  ridge_ = given_->whitening.diagonal().array().square().inverse();
}

RegimeModel::Regression RegimeModel::regress(double quietness) const {
  const int size = design_.coefficients() + 1;
  const double weight = total_weight(work_);
  Regression result{};
  result.quietness = quietness;
  triangle_ = work_;
  double* column = triangle_.data() + 1;
  if (given_) {
    triangle_ += given_statistics_;
    for (int j = 0; j < size - 1; ++j) {
      const double pivot = std::max(*column, ridge_[j]);
      result.shrunk.multiply(1 / pivot);
      column = eliminate(column, size - j, pivot);
    }
  } else {
    // The level's prior is apart from the rest, so its step only centres the other columns.
    column = eliminate(column, size, weight);
    for (int j = 1; j < size - 1; ++j) {
      const double scatter = std::max(*column, 0.0);
      double ridge = quietness * ridge_[j];
      if (j < design_.terms().first_lag()) {
        result.trend_ridge = ridge *= std::max(scatter / weight, kLeastTimeVariance);
      }
      result.shrunk.multiply(ridge / (scatter + ridge));
      column = eliminate(column, size - j, scatter + ridge);
    }
  }
  result.squares = std::max(*column, 0.0);
  return result;
}

// The mean of b given the data: the root of b = 2 / (1 / typical + 1 / v), where the variance is
// v = (b + squares / 2) / (1 + rows / 2).
double RegimeModel::learn_rate(double squares, double rows) const {
  const double half = squares / (2 * rate_);
  const double linear = rows / 2 - 1 + half;
  const double root = std::sqrt(square(linear) + 8 * half);
  return rate_ * (linear > 0 ? 4 * half / (root + linear) : (root - linear) / 2);
}

// Lambda is in units of the regime's noise precision. So for a quiet regime it is scaled down, or
// the prior of the coefficients would narrow with the noise.
RegimeModel::Regression RegimeModel::regress_work() const {
  const double rows = row_count(work_) - 1;
  const double floor = total_weight(work_) * scale_.variance_floor;
  double quietness = 1;
  while (true) {
    Regression result = regress(quietness);
    result.rate = rate_;
    if (!learns_rate_) return result;
    const double least = 2 * kQuietest * rate_;
    result.rate = learn_rate(std::max(result.squares, floor) + least, rows);
    quietness = result.rate / rate_;
    if (design_.coefficients() == 1 || quietness > kQuieterStep * result.quietness) return result;
  }
}

// What the floors add to the residual sum of squares.
double RegimeModel::padding(double squares) const {
  return std::max(total_weight(work_) * scale_.variance_floor - squares, 0.0) +
         (learns_rate_ ? 2 * kQuietest * rate_ : 0);
}

// -(count / 2) ln 2 pi + ln(|Lambda| / |Lambda'|) / 2 + a ln b - a' ln b' + ln(Gamma(a') /
// Gamma(a)) Under the default prior the level is integrated out flat, which uses up one row, and is
// then charged its Cauchy density. A learnt b adds 2 ln(b / 2 typical) + 2 - b / typical.
double RegimeModel::evidence_of_work() const {
  monitor_.tick(work_.size() * design_.coefficients() + 50);
  const double weight = total_weight(work_);
  if (row_count(work_) < 0.5 || weight <= 0) return 0;
  const double rows = given_ ? row_count(work_) : row_count(work_) - 1;
  Regression regression = regress_work();
  const double shape = shape_ + rows / 2;
  const double variance =
      (regression.rate + (regression.squares + padding(regression.squares)) / 2) / shape;
  double constant = log_normaliser_;
  if (learns_rate_) {
    regression.shrunk.multiply(square(square(regression.rate / (2 * rate_))));
    constant += 2 - regression.rate / rate_;
  }
  if (given_) {
    regression.shrunk.multiply(1 / shape);
  } else {
    const double offset = design_.level(work_) - scale_.centre;
    const double width = scale_.spread + variance / weight;
    regression.shrunk.multiply(width / (square(kPi * (width + square(offset))) * weight * shape));
  }
  return constant + (regression.shrunk.log() - rows * kLogTwoPi) / 2 -
         shape * (std::log(variance) + 1) + stirling_remainder(shape);
}

GaussGamma RegimeModel::prior_for(const Statistics& statistics) const {
  const double weight = total_weight(statistics);
  if (weight <= 0) {
    return given_.value_or(
        GaussGamma(Vector::Zero(ridge_.size()), Matrix(ridge_.asDiagonal()), shape_, rate_));
  }
  work_ = statistics;
  const Regression regression = regress_work();
  // The padding enters as prior, so that the updates stay conjugate.
  const double rate = regression.rate + padding(regression.squares) / 2;
  if (given_) return {given_->mean, given_->precision, shape_, rate};

  const Vector centre_row = statistics.segment(1, ridge_.size()) / weight;
  const double variance = (2 * rate + regression.squares) / (2 * shape_ + row_count(statistics));
  const double width = scale_.spread + square(design_.level(statistics) - scale_.centre);
  Matrix precision = centre_row.lazyProduct(centre_row.transpose()) * (variance / width);
  for (int j = 1; j < ridge_.size(); ++j) {
    precision(j, j) +=
        j < design_.terms().first_lag() ? regression.trend_ridge : regression.quietness * ridge_[j];
  }
  Vector mean = Vector::Zero(ridge_.size());
  mean[0] = scale_.centre;
  return {std::move(mean), std::move(precision), shape_, rate};
}

}  // namespace vsbt
