#include "regimes/regression/shared_values.h"

#include "regimes/regression/gauss_gamma.h"

namespace vsbt {
namespace {

// Enough stretches to know a variance within a tenth.
constexpr int kStretches = 32;
constexpr int kStretchRows = 16;

// The place of entry (i, j) in a packed triangle of this width, after the count.
int place(int i, int j, int width) {
  const auto [column, row] = std::minmax(i, j);
  return 1 + column * width - column * (column + 1) / 2 + row;
}

// The scatter of the columns `kept`, the last being the value, once the others are fitted.
Matrix scatter_given_rest(const Statistics& statistics, const std::vector<int>& kept, int width) {
  Matrix sums(width, width);
  for (int j = 0; j < width; ++j) {
    for (int i = 0; i < width; ++i) sums(i, j) = statistics[place(i, j, width)];
  }
  for (int j = 0; j < width; ++j) {
    const bool collinear = sums(j, j) <= 1e-12 * statistics[place(j, j, width)];
    if (collinear || std::binary_search(kept.begin(), kept.end(), j)) continue;
    const Vector column = sums.col(j);
    sums -= column.lazyProduct(column.transpose()) / column[j];
  }
  Matrix scatter(count_of(kept), count_of(kept));
  for (int j = 0; j < count_of(kept); ++j) {
    for (int i = 0; i < count_of(kept); ++i) scatter(i, j) = sums(kept[i], kept[j]);
    // Cancellation may leave a little below 0, which a noise of nearly 0 would then blow up.
    scatter(j, j) = std::max(scatter(j, j), 0.0);
  }
  return scatter;
}

}  // namespace

// Lines that may differ in slope cannot all meet at each change, so the slope brings the level.
SharedValues::SharedValues(const Design& design, const Settings& settings)
    : width_(design.coefficients() + 1) {
  const Terms& terms = design.terms();
  const int first_wave = design.coefficients() - design.series().season_columns;
  for (int j = 0; j < design.coefficients() && !settings.shared.empty(); ++j) {
    const char* aspect = j < terms.first_lag()                 ? "slope"
                         : j < terms.first_lag() + terms.order ? "dynamics"
                         : j < first_wave                      ? "regressors"
                                                               : "season";
    const bool varies = j == 0
                            ? settings.varies("level") || (terms.trend && settings.varies("slope"))
                            : settings.varies(aspect);
    if (!varies) columns.push_back(j);
  }
  value = precision = Vector::Zero(count_of(columns));
}

SharedValues::SharedValues(const Design& design, const Settings& settings, const DataScale& scale,
                           const std::vector<Statistics>& regimes)
    : SharedValues(design, settings) {
  estimate(design, settings, scale, regimes);
}

SharedValues SharedValues::first_guess(const Design& design, const Settings& settings,
                                       const DataScale& scale, const StatisticsTable& table) {
  SharedValues guess(design, settings);
  if (guess.columns.empty() && settings.varies("noise")) return guess;
  const int length = guess.has(0) ? design.rows() : kStretchRows + design.coefficients();
  const int stride = std::max(design.rows() / kStretches, length);
  std::vector<Statistics> stretches;
  for (int t = 0; t < design.rows(); t += stride)
    stretches.push_back(table.range(t, std::min(t + length, design.rows())));
  guess.estimate(design, settings, scale, stretches);
  if (design.series().known_noise > 0) return guess;
  // Too little noise gives too many cuts, which the search drops more surely than it adds them.
  const double least =
      std::min(scale.noise, design.terms().order == 0 ? scale.step_noise : kInfinity);
  guess.variance = std::min(guess.variance, std::max(least, scale.variance_floor));
  return guess;
}

void SharedValues::solve(Matrix sums, Vector prior, const Vector& fixed) {
  const int size = count_of(columns);
  const Eigen::Array<bool, Eigen::Dynamic, 1> is_free = fixed.array().isNaN();
  for (int i = 0; i < size; ++i) {
    if (is_free[i]) continue;
    sums.col(size) -= fixed[i] * sums.col(i);
    sums.row(i).setZero();
    sums.col(i).setZero();
    sums(i, i) = prior[i] = 1;
  }
  const GaussGamma solver(value, sums.topLeftCorner(size, size), 1, 1);
  const Vector whitened = solver.whitening.lazyProduct(sums.col(size).head(size));
  value = solver.whitening.transpose().lazyProduct(whitened);
  cost = (solver.log_determinant - prior.array().log().sum() + prior.dot(value.cwiseAbs2())) / 2;
  value = is_free.select(value, fixed);
}

void SharedValues::estimate(const Design& design, const Settings& settings, const DataScale& scale,
                            const std::vector<Statistics>& regimes) {
  const int size = count_of(columns);
  std::vector<int> kept = columns;
  kept.push_back(width_ - 1);
  std::vector<Matrix> scatters;
  Column freedom(count_of(regimes));
  for (int k = 0; k < count_of(regimes); ++k) {
    scatters.push_back(scatter_given_rest(regimes[k], kept, width_));
    freedom[k] = std::max(row_count(regimes[k]) - (width_ - 1 - size), 0.0);
  }
  // As wide as the priors of a regime's own coefficients; the trend's column spans 1.
  Vector prior = Vector::Constant(size, 1 / scale.spread);
  for (int i = 0; i < size; ++i) {
    const int lag = columns[i] - design.terms().first_lag();
    if (lag == -1 && design.terms().trend) prior[i] /= 12;
    if (lag >= 0 && lag < design.terms().order)
      prior[i] = 1 / (lag == 0 ? kFirstLagVariance : kLagVariance);
  }
  Vector fixed = Vector::Constant(size, kNotANumber);
  for (int i = 0; i < size; ++i) {
    if (columns[i] == 0 && settings.zero_level) fixed[i] = 0;
    if (columns[i] == design.terms().first_lag() && settings.unit_root) fixed[i] = 1;
  }
  rows = std::max(freedom.sum() - size, 1.0);
  variance = design.series().known_noise;
  const bool is_known = variance > 0;
  Column noise = Column::Constant(count_of(regimes), is_known ? variance : scale.noise);
  // The second round weighs each regime by the noise that the first found.
  for (int round = 0; round < 2; ++round) {
    Matrix sum = Matrix::Zero(size + 1, size + 1);
    for (int k = 0; k < count_of(regimes); ++k) sum += scatters[k] / noise[k];
    sum.diagonal().head(size) += prior;
    precision = sum.diagonal().head(size);
    if (size > 0) solve(sum, prior, fixed);
    if (is_known) return;
    Vector contrast(size + 1);
    contrast << -value, 1;
    Column squares(count_of(regimes));
    for (int k = 0; k < count_of(regimes); ++k)
      squares[k] = std::max(contrast.dot(scatters[k].lazyProduct(contrast)), 0.0);
    noise = (squares + 2 * scale.noise) / (freedom + 2);
    if (settings.varies("noise")) continue;
    variance = std::max(squares.sum() / rows, scale.variance_floor);
    noise.fill(variance);
  }
  // Laplace's method, with a prior density of 1 in ln(variance), about that of a regime's own.
  if (variance > 0) cost += std::log1p(rows / (4 * kPi)) / 2;
}

void SharedValues::remove_from(Statistics& statistics) const {
  const int last = width_ - 1;
  const auto at = [&](int i, int j) -> double& { return statistics[place(i, j, width_)]; };
  for (int c = 0; c < count_of(columns); ++c) {
    const int j = columns[c];
    at(last, last) += value[c] * (value[c] * at(j, j) - 2 * at(last, j));
    for (int i = 0; i < last; ++i) at(last, i) -= value[c] * at(i, j);
    // The intercept keeps its own entry, which is the total weight.
    for (int i = j == 0 ? 1 : 0; i < width_; ++i) at(i, j) = 0;
  }
}

}  // namespace vsbt
