#include "regimes/regression/evidence.h"

#include <limits>
#include <utility>

#include "base/priors.h"
#include "regimes/regression/elimination.h"

namespace vsbt {
namespace {

// Statistics are differences of sums over the series, so the scatter of time may be wrong by a few
// roundings of their size. A smaller ridge would let a short segment fit that error as a slope.
constexpr double kTimeRounding = 8 * std::numeric_limits<double>::epsilon();
// A smaller change in Lambda is not worth another regression.
constexpr double kQuieterStep = 0.6;

// ln Gamma(a) - (a - 1/2) ln a + a - ln(2 pi) / 2, to 1e-8. The logarithms of a that this leaves
// out join others that the evidence has to take anyway.
double stirling_remainder(double a) {
  if (a < 5) return log_gamma(a) - (a - 0.5) * std::log(a) + a - kLogTwoPi / 2;
  const double r = 1 / a;
  return r * (1.0 / 12 - r * r * (1.0 / 360 - r * r / 1260));
}

// The evidence for noise alike to the typical, over that under the wide prior, whose density in
// ln(ratio) is logistic. The estimate of ln(ratio) is taken as normal.
double odds_of_typical_noise(double ratio, double log_ratio, double rows) {
  if (rows < 1 || std::abs(log_ratio) > 10) return 0;
  // The estimate has variance v = kAlikeNoise + 2 / rows, and this is 1 / (2 v rows).
  const double sharpness = 1 / (2 * kAlikeNoise * rows + 4);
  const double exponent = -square(log_ratio) * rows * sharpness;
  if (exponent < kNegligibleLog) return 0;
  // The error of the estimate flattens the wide prior too.
  return std::exp(exponent) * std::sqrt((rows * (1 / kPi) + 0.25) * sharpness) *
         (2 + ratio + 1 / ratio);
}

}  // namespace

RegressionEvidence::RegressionEvidence(const Design& design, const DataScale& scale,
                                       const RegimePrior& prior, SharedValues shared,
                                       Monitor& monitor)
    : design_(design),
      monitor_(monitor),
      scale_(scale),
      shared_(std::move(shared)),
      shape_(prior.shape.value_or(1)),
      rate_(shared_.variance > 0 ? shared_.variance : prior.rate.value_or(shape_ * scale.noise)),
      log_rate_(std::log(rate_)),
      learns_rate_(shared_.variance == 0 && !prior.is_given()),
      log_normaliser_(shape_ * std::log(rate_) - log_gamma(shape_) + kLogTwoPi / 2),
      work_(design.sums_size()),
      triangle_(design.sums_size()),
      slopes_(design.coefficients()) {
  // Lambda is a precision in units of the noise precision, whose prior mean is a / b.
  const double noise = rate_ / shape_;
  ridge_ = Vector::Constant(design.coefficients(), noise / scale.spread);
  ridge_.segment(design.terms().first_lag(), design.terms().order).fill(noise / kOwnLagVariance);
  for (int i = 0; i < count_of(shared_.columns); ++i) {
    const int lag = shared_.columns[i] - design.terms().first_lag();
    if (lag >= 0 && lag < design.terms().order) scale_.ar[lag] = shared_.value[i];
  }
  if (prior.mean.size() == 0 && prior.precision.size() == 0) return;
  given_.emplace(prior.mean.size() > 0 ? prior.mean : Vector(Vector::Zero(ridge_.size())),
                 prior.precision.size() > 0 ? prior.precision : Matrix(ridge_.asDiagonal()), shape_,
                 rate_);
  given_statistics_ = given_->as_statistics();
  log_normaliser_ += given_->log_determinant / 2;
  // A pivot of Lambda' is at least the same pivot of Lambda.
  ridge_ = given_->whitening.diagonal().array().square().inverse();
}

// Centres the prior of the lags on the typical coefficients. `column` is the triangle's second.
void RegressionEvidence::add_typical_ar(double* column, double quietness) const {
  const int size = design_.coefficients() + 1;
  const int first_lag = design_.terms().first_lag();
  if (design_.terms().trend) column += size - 1;
  for (int j = first_lag; j < first_lag + design_.terms().order; ++j) {
    const double pull = quietness * ridge_[j] * scale_.ar[j - first_lag];
    column += size - j;
    column[-1] += pull;
    triangle_[triangle_.size() - 1] += pull * scale_.ar[j - first_lag];
  }
}

double RegressionEvidence::log_prior_of_scale() const {
  double sum = -shared_.cost;
  const bool varies = !given_ && !shared_.has(design_.terms().first_lag());
  for (int lag = 0; varies && lag < scale_.ar.size(); ++lag) {
    const double variance = lag == 0 ? kFirstLagVariance : kLagVariance;
    sum += (std::log(kOwnLagVariance / variance) - square(scale_.ar[lag]) / variance) / 2;
  }
  return sum;
}

RegressionEvidence::Solution RegressionEvidence::regress(double quietness) const {
  const int size = design_.coefficients() + 1;
  const double weight = total_weight(work_);
  Solution result{};
  result.quietness = quietness;
  // A level alone needs no triangle.
  if (size == 2 && !given_) {
    result.squares = std::max(work_[3] - work_[2] * (1 / weight) * work_[2], 0.0);
    return result;
  }
  triangle_ = work_;
  double* column = triangle_.data() + 1;
  if (given_) {
    triangle_ += given_statistics_;
    for (int j = 0; j < size - 1; ++j) {
      const double inverse = 1 / std::max(*column, ridge_[j]);
      result.shrunk.multiply(inverse);
      column = eliminate(column, size - j, inverse);
    }
  } else {
    // The level's prior is apart from the rest, so its step only centres the other columns.
    column = eliminate(column, size, 1 / weight);
    add_typical_ar(column, quietness);
    for (int j = 1; j < size - 1; ++j) {
      const double scatter = std::max(*column, 0.0);
      double ridge = quietness * ridge_[j];
      if (j < design_.terms().first_lag()) {
        ridge = std::max(ridge * scatter / weight, kTimeRounding * design_.rows());
        result.trend_ridge = ridge;
      }
      // Each pivot is left inverted, for level_prior().
      *column = 1 / (scatter + ridge);
      result.shrunk.multiply(ridge * *column);
      column = eliminate(column, size - j, *column);
    }
  }
  result.squares = std::max(*column, 0.0);
  return result;
}

// The mean of b given the data: the root of b = 2 / (1 / typical + 1 / v), where the variance is
// v = (b + squares / 2) / (1 + rows / 2).
double RegressionEvidence::learn_rate(double squares, double rows) const {
  const double linear = (rows - 2) * rate_ + squares;
  const double root = std::sqrt(square(linear) + 16 * squares * rate_);
  return linear > 0 ? 4 * squares * rate_ / (root + linear) : (root - linear) / 4;
}

// Lambda is in units of the regime's noise precision. So for a quiet regime it is scaled down, or
// the prior of the coefficients would narrow with the noise.
RegressionEvidence::Solution RegressionEvidence::regress_work() const {
  const double rows = row_count(work_) - 1;
  const double floor = total_weight(work_) * scale_.variance_floor;
  Solution result = regress(1);
  result.rate = rate_;
  while (learns_rate_) {
    result.rate = learn_rate(std::max(result.squares, floor) + 2 * kQuietest * rate_, rows);
    if (design_.coefficients() == 1 || !(result.rate < kQuieterStep * result.quietness * rate_))
      break;
    result = regress(result.rate / rate_);
  }
  return result;
}

// With AR coefficients that sum to phi, a level m needs the intercept (1 - phi) m. So the prior of
// the intercept narrows as phi nears 1, down to a drift about as large as the noise.
RegressionEvidence::LevelPrior RegressionEvidence::level_prior(double variance) const {
  const int size = design_.coefficients() + 1;
  const int first_lag = design_.terms().first_lag();
  const int order = design_.terms().order;
  const double weight = total_weight(work_);
  LevelPrior level{design_.level(work_) - scale_.centre, scale_.spread + variance / weight};
  if (order == 0) return level;
  double persistence = 0;
  const double* column = triangle_.data() + triangle_.size() - 1;
  for (int j = size - 2; j >= first_lag; --j) {
    column -= size - j;
    double sum = column[size - j - 1];
    for (int i = j + 1; i < size - 1; ++i) sum -= column[i - j] * slopes_[i];
    slopes_[j] = sum * *column;
    if (j >= first_lag + order) continue;
    persistence += slopes_[j];
    level.offset -= slopes_[j] * (work_[1 + j] * (1 / weight) - scale_.centre);
  }
  const double lag_variance =
      shared_.has(first_lag) ? 0 : std::min(variance * *column, kLagVariance);
  level.squared_width = scale_.spread * (square(1 - persistence) + lag_variance) + variance;
  return level;
}

// What the floors add to the residual sum of squares.
double RegressionEvidence::padding(double squares) const {
  // Below the floor, the squares that give the likelihood of a variance held at the floor.
  const double floor = total_weight(work_) * scale_.variance_floor;
  return (squares < floor ? floor * std::exp(squares / floor - 1) - squares : 0) +
         (learns_rate_ ? 2 * kQuietest * rate_ : 0);
}

// -(count / 2) ln 2 pi + ln(|Lambda| / |Lambda'|) / 2 + a ln b - a' ln b' + ln(Gamma(a') /
// Gamma(a)) Under the default prior the level is integrated out flat, which uses up one row, and is
// then charged its Cauchy density. A learnt b adds 2 ln(b / 2 typical) + 2 - b / typical.
double RegressionEvidence::any_evidence_of_work() const {
  monitor_.tick(work_.size() * design_.coefficients() + 50);
  const double weight = total_weight(work_);
  if (row_count(work_) < 0.5 || weight <= 0) return 0;
  const bool has_level = !given_ && !shared_.has(0);
  const double rows = row_count(work_) - static_cast<double>(has_level);
  if (shared_.any()) shared_.remove_from(work_);
  Solution regression = regress_work();
  const auto charge_level = [&](double variance) {
    if (!has_level) return;
    const auto [offset, width] = level_prior(variance);
    regression.shrunk.multiply(width / (square(kPi * (width + square(offset))) * weight));
  };
  if (shared_.variance > 0) {
    charge_level(rate_);
    return (regression.shrunk.log() - rows * (kLogTwoPi + log_rate_) - regression.squares / rate_) /
           2;
  }
  const double shape = shape_ + rows / 2;
  const double variance =
      (regression.rate + (regression.squares + padding(regression.squares)) / 2) / shape;
  const double log_variance = std::log(variance);
  double constant = log_normaliser_;
  if (learns_rate_) {
    const double alike = odds_of_typical_noise(variance / rate_, log_variance - log_rate_, rows);
    regression.shrunk.multiply(square(square(regression.rate / (2 * rate_)) * (1 + alike) / 2));
    constant += 2 - regression.rate / rate_;
  }
  regression.shrunk.multiply(1 / shape);
  charge_level(variance);
  return constant + (regression.shrunk.log() - rows * kLogTwoPi) / 2 - shape * (log_variance + 1) +
         stirling_remainder(shape);
}

GaussGamma RegressionEvidence::posterior(const Statistics& statistics) const {
  Statistics sums = statistics.head(work_.size());
  shared_.remove_from(sums);
  GaussGamma own = prior_for(sums).posterior(sums);
  if (!shared_.any()) return own;
  if (shared_.variance > 0) {
    own.shape = 1 + shared_.rows / 2;
    own.rate = own.shape * shared_.variance;
  }
  for (int i = 0; i < count_of(shared_.columns); ++i) {
    const int j = shared_.columns[i];
    own.mean[j] = shared_.value[i];
    own.precision.row(j).setZero();
    own.precision.col(j).setZero();
    own.precision(j, j) = shared_.precision[i] / own.noise_precision();
  }
  return {own.mean, own.precision, own.shape, own.rate};
}

GaussGamma RegressionEvidence::prior_for(const Statistics& statistics) const {
  const double weight = total_weight(statistics);
  if (weight <= 0) {
    return given_.value_or(
        GaussGamma(Vector::Zero(ridge_.size()), Matrix(ridge_.asDiagonal()), shape_, rate_));
  }
  work_ = statistics.head(work_.size());
  const Solution regression = regress_work();
  // The padding enters as prior, so that the updates stay conjugate.
  const double rate = regression.rate + padding(regression.squares) / 2;
  if (given_) return {given_->mean, given_->precision, shape_, rate};

  Vector centre_row = statistics.segment(1, ridge_.size()) / weight;
  const double variance = (2 * rate + regression.squares) / (2 * shape_ + row_count(statistics));
  const LevelPrior level = level_prior(variance);
  const double width = level.squared_width + square(level.offset);
  // The prior is on the mean's distance from the centre, less what the lags carry over of theirs.
  const int first_lag = design_.terms().first_lag();
  centre_row.segment(first_lag, design_.terms().order).fill(scale_.centre);
  Matrix precision = centre_row.lazyProduct(centre_row.transpose()) * (variance / width);
  for (int j = 1; j < ridge_.size(); ++j) {
    precision(j, j) += j < first_lag ? regression.trend_ridge : regression.quietness * ridge_[j];
  }
  Vector mean = Vector::Zero(ridge_.size());
  mean[0] = scale_.centre * (1 - scale_.ar.sum());
  mean.segment(first_lag, design_.terms().order) = scale_.ar;
  return {std::move(mean), std::move(precision), shape_, rate};
}

}  // namespace vsbt
