#include "regimes/joint/correlation.h"

#include <Eigen/Cholesky>

namespace vsbt {
namespace {

// With two imaginary rows for each column, the variance in a direction is expected to differ from
// the typical by a factor of up to three, however many columns there are.
double prior_rows(const Matrix& estimate) { return 2.0 * static_cast<double>(estimate.rows()); }

}  // namespace

void add_products(const Cells& values, int begin, int end, Eigen::Ref<Vector> products) {
  const int columns = static_cast<int>(values.rows());
  for (int t = begin; t < end; ++t) {
    const double* row = &values(0, t);
    double* sum = products.data();
    for (int i = 0; i < columns; ++i) *sum++ += row[i];
    for (int i = 0; i < columns; ++i) {
      for (int j = 0; j <= i; ++j) *sum++ += row[i] * row[j];
    }
  }
}

Correlation::Correlation(const Eigen::Ref<const Vector>& products, const Column& count, double rows,
                         double inflation)
    : estimate(Matrix::Identity(count.size(), count.size())), freedom(rows - 1) {
  const int columns = count_of(count);
  const auto scatter = [&](int i, int j) {
    return products[columns + i * (i + 1) / 2 + j] -
           products[i] * products[j] / std::max({count[i], count[j], 1.0});
  };
  Column scale = Column::Zero(columns);
  for (int i = 0; i < columns; ++i) {
    // Standardised residuals that hardly vary are rounding error.
    if (2 * count[i] <= rows || scatter(i, i) < 1e-3 * rows) continue;
    scale[i] = 1 / std::sqrt(scatter(i, i));
    freedom = std::min(freedom, count[i] - 1);
    for (int j = 0; j < i; ++j)
      estimate(i, j) = estimate(j, i) = scatter(i, j) * scale[i] * scale[j];
  }
  freedom = std::max(freedom, 0.0) / inflation;
}

Matrix Correlation::shrunk() const {
  Matrix result = estimate * (freedom / (freedom + prior_rows(estimate)));
  result.diagonal().setOnes();
  return result;
}

// With k imaginary rows, v degrees of freedom and m = k + d - 1, it is the sum over i < d of
// ln[Gamma((k + v + i) / 2) Gamma(k / 2) / (Gamma((k + i) / 2) Gamma((k + v) / 2))], plus
// d (d - 1) / 2 ln(k / (k + v)) - (m + v) / 2 ln |shrunk|.
double Correlation::log_odds() const {
  const Eigen::LLT<Matrix> factor(shrunk());
  if (factor.info() != Eigen::Success) return 0;
  const int columns = static_cast<int>(estimate.rows());
  const double prior = prior_rows(estimate);
  const double rows = prior + freedom;
  const double first = log_gamma((rows + 1) / 2) - log_gamma(rows / 2) -
                       log_gamma((prior + 1) / 2) + log_gamma(prior / 2);
  const int odd_terms = columns / 2;
  double sum = odd_terms * first + columns * (columns - 1) * std::log(prior / rows) / 2;
  LogProduct rising;
  for (int i = 2; i < columns; ++i) {
    for (int step = i - 2; step >= 0; step -= 2) rising.multiply((rows + step) / (prior + step));
  }
  sum += rising.log();
  return sum - (rows + columns - 1) * std::log(factor.matrixLLT().diagonal().prod());
}

Correlation Correlation::pooled_with(const Correlation& other) const {
  Correlation pooled = *this;
  pooled.freedom += other.freedom;
  pooled.estimate += other.freedom / std::max(pooled.freedom, 1.0) * (other.estimate - estimate);
  return pooled;
}

}  // namespace vsbt
