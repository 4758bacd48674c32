#include "regimes/regression/gauss_gamma.h"

#include <Eigen/Cholesky>
#include <stdexcept>
#include <utility>

namespace vsbt {
namespace {

// Collinear columns leave a matrix that is positive definite only by less than its rounding
// error. The smallest lift of the diagonal that lets it factor is harmless to the other columns.
Eigen::LLT<Matrix> factor(Matrix& precision) {
  Eigen::LLT<Matrix> cholesky(precision);
  for (int digits = 15; cholesky.info() != Eigen::Success; --digits) {
    if (digits == 0) throw std::domain_error("a regime's precision is not positive definite");
    precision.diagonal() *= 1 + std::pow(10.0, -digits);
    cholesky.compute(precision);
  }
  return cholesky;
}

}  // namespace

GaussGamma::GaussGamma(Vector mean, Matrix precision, double shape, double rate)
    : mean(std::move(mean)), precision(std::move(precision)), shape(shape), rate(rate) {
  const Eigen::LLT<Matrix> cholesky = factor(this->precision);
  const Matrix& lower = cholesky.matrixLLT();
  const int size = count_of(this->mean);
  whitening = Matrix::Zero(size, size);
  LogProduct pivots;
  for (int j = 0; j < size; ++j) {
    pivots.multiply(lower(j, j));
    whitening(j, j) = 1 / lower(j, j);
    for (int i = j + 1; i < size; ++i) {
      whitening(i, j) =
          -lower.row(i).segment(j, i - j).dot(whitening.col(j).segment(j, i - j)) / lower(i, i);
    }
  }
  log_determinant = 2 * pivots.log();
}

// Lambda' = Lambda + X'X, mu' = Lambda'^-1 (Lambda mu + X'x), a' = a + count / 2,
// b' = b + (mu' Lambda mu + x'x - mu'' Lambda' mu') / 2
GaussGamma GaussGamma::posterior(const Statistics& statistics) const {
  const int size = count_of(mean);
  Matrix updated_precision = precision;
  Vector target = precision.lazyProduct(mean);
  const double squares = mean.dot(target) + statistics[statistics.size() - 1];
  const double* in = statistics.data() + 1;
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < size; ++i) updated_precision(j, i) = updated_precision(i, j) += *in++;
    target[j] += *in++;
  }
  GaussGamma updated(mean, std::move(updated_precision), shape + row_count(statistics) / 2, rate);
  const Vector whitened = updated.whitening.lazyProduct(target);
  updated.mean = updated.whitening.transpose().lazyProduct(whitened);
  updated.rate += std::max(squares - whitened.squaredNorm(), 0.0) / 2;
  return updated;
}

// (psi(a) - ln b - ln 2 pi - (a / b) (x - mu' x~)^2 - x~' Lambda^-1 x~) / 2 for each row
Statistics GaussGamma::expected_log_density() const {
  const int size = count_of(mean);
  const double tau = noise_precision();
  Statistics form(1 + (size + 1) * (size + 2) / 2);
  double* out = form.data();
  *out++ = (digamma(shape) - std::log(rate) - kLogTwoPi) / 2;
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < size; ++i) {
      const double moment = tau * mean[i] * mean[j] + whitening.col(i).dot(whitening.col(j));
      *out++ = i == j ? -moment / 2 : -moment;
    }
    *out++ = tau * mean[j];
  }
  *out = -tau / 2;
  return form;
}

double GaussGamma::divergence_from(const GaussGamma& prior) const {
  const Vector shift = mean - prior.mean;
  const double trace = whitening.lazyProduct(prior.precision).cwiseProduct(whitening).sum();
  const double normal = trace + noise_precision() * shift.dot(prior.precision.lazyProduct(shift)) -
                        count_of(mean) + log_determinant - prior.log_determinant;
  const double gamma = (shape - prior.shape) * digamma(shape) - log_gamma(shape) +
                       log_gamma(prior.shape) + prior.shape * std::log(rate / prior.rate) +
                       noise_precision() * (prior.rate - rate);
  return normal / 2 + gamma;
}

Record GaussGamma::describe() const {
  return Record::of({{"mean", mean},
                     {"whitening", whitening},
                     {"shape", shape},
                     {"rate", rate},
                     {"df", freedom()}});
}

Statistics GaussGamma::as_statistics() const {
  const int size = count_of(mean);
  const Vector target = precision.lazyProduct(mean);
  Statistics statistics(1 + (size + 1) * (size + 2) / 2);
  double* out = statistics.data();
  *out++ = 0;
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < size; ++i) *out++ = precision(i, j);
    *out++ = target[j];
  }
  *out = mean.dot(target);
  return statistics;
}

}  // namespace vsbt
