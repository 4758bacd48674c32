#include "background/bends/joined_lines.h"

#include "base/priors.h"

namespace vsbt {
namespace {

// What is left of a column that the others determine, as a share of its sum of squares.
constexpr double kDetermined = 1e-11;

// The part of the cost of so many sizes that the rows have no say in.
double constant_cost(int sizes) { return std::log(kPi) / 2 - log_gamma((sizes + 1) / 2.0); }

}  // namespace

Column LineRows::filtered(const Column& values) const {
  Column out = values;
  for (int lag = 1; lag <= std::min(count_of(ar), count_of(out)); ++lag)
    out.tail(out.size() - lag) -= ar[lag - 1] * values.head(out.size() - lag);
  return out;
}

JoinedLines::JoinedLines(const LineRows& rows, const std::vector<Knot>& knots)
    : rows_(rows),
      knots_(knots),
      own_(2 + static_cast<int>(rows.series.regressors.cols())),
      residual_(rows.target) {
  for (int k = 0; k < count_of(knots); ++k) {
    if (knots[k].jumps()) features_.push_back({k, false});
    if (knots[k].bends()) features_.push_back({k, true});
  }
  const int size = own_ + count_of(features_);
  basis_.resize(residual_.size(), size);
  basis_.col(0) = rows.filtered(Column::Ones(residual_.size()));
  basis_.col(1) = rows.filtered(rows.series.time);
  basis_.middleCols(2, own_ - 2) = rows.series.regressors;
  for (int j = own_; j < size; ++j) basis_.col(j) = rows.filtered(column_of(features_[j - own_]));

  // Gram and Schmidt's method, which keeps the digits that the normal equations would lose.
  inverse_ = Matrix::Identity(size, size);
  coefficients_ = Vector::Zero(size);
  const auto product = [&](int j, const auto& other) {
    return (rows.weight * basis_.col(j).array() * other.array()).sum();
  };
  for (int j = 0; j < size; ++j) {
    const double whole = product(j, basis_.col(j));
    for (int i = 0; i < j; ++i) {
      const double shared = product(i, basis_.col(j));
      basis_.col(j) -= shared * basis_.col(i);
      inverse_.col(j) -= shared * inverse_.col(i);
    }
    const double left = product(j, basis_.col(j));
    const double scale = left > kDetermined * whole ? 1 / std::sqrt(left) : 0;
    basis_.col(j) *= scale;
    inverse_.col(j) *= scale;
    const double pull = product(j, residual_);
    residual_ -= pull * basis_.col(j).array();
    coefficients_ += pull * inverse_.col(j);
    if (j < own_) continue;
    straight_squares_ += square(pull);
    sizes_ += static_cast<int>(scale > 0);
  }
  squares_ = (rows.weight * residual_.square()).sum();
  straight_squares_ += squares_;
  freedom_ = std::max(static_cast<double>((rows.weight > 0).count() - size - rows.ar.size()), 1.0);
  log_evidence_ = log_likelihood(squares_) - cost();
  constants_ = {constant_cost(sizes_ + 1), constant_cost(sizes_ + 2)};
}

Column JoinedLines::column_of(const Feature& feature) const {
  const Knot& knot = knots_[feature.knot];
  const Column& time = rows_.series.time;
  Column column = feature.is_ramp ? Column(time - knot.at) : Column(Column::Ones(time.size()));
  column.head(knot.first).setZero();
  return column;
}

Column JoinedLines::departure() const {
  Column sum = Column::Zero(residual_.size());
  for (int j = 0; j < count_of(features_); ++j)
    sum += coefficients_[own_ + j] * column_of(features_[j]);
  return sum;
}

Matrix JoinedLines::line_after(int count) const {
  Matrix map = Matrix::Identity(2, coefficients_.size());
  for (int j = 0; j < count_of(features_) && features_[j].knot < count; ++j) {
    map(0, own_ + j) = features_[j].is_ramp ? -knots_[features_[j].knot].at : 1;
    map(1, own_ + j) = features_[j].is_ramp ? 1 : 0;
  }
  return map;
}

Eigen::Matrix2d JoinedLines::covariance_of(const Matrix& map) const {
  const Matrix root = map.lazyProduct(inverse_);
  return noise(squares_) * root.lazyProduct(root.transpose());
}

// Zellner and Siow's Cauchy prior, under which the knots share what one straight line leaves. So
// adding a line to the values changes nothing, and a knot pays the same wherever it lies.
double JoinedLines::cost_of(int sizes, double squares, double constant) const {
  const double width = straight_squares_ / sizes + noise(squares);
  return constant +
         ((sizes + 1) * std::log(1 + std::max(straight_squares_ - squares, 0.0) / width) +
          sizes * std::log(width / (2 * noise(squares)))) /
             2;
}

double JoinedLines::cost_of(int sizes, double squares) const {
  return sizes > 0 ? cost_of(sizes, squares, constant_cost(sizes)) : 0;
}

double JoinedLines::log_likelihood(double squares) const {
  return -(freedom_ * std::log(noise(squares)) + squares / noise(squares)) / 2;
}

double JoinedLines::curve_evidence(int most_sizes) const {
  const Column time = 2 * rows_.series.time - rows_.series.time[0] - rows_.series.time.tail(1)[0];
  Matrix basis = basis_;
  basis.conservativeResize(Eigen::NoChange, own_ + most_sizes);
  double squares = straight_squares_;
  double best = -kInfinity;
  Column power = time;
  for (int j = own_; j < basis.cols(); ++j) {
    power *= time;
    Column left = rows_.filtered(power);
    for (int i = 0; i < j; ++i)
      left -= (rows_.weight * left * basis.col(i).array()).sum() * basis.col(i).array();
    basis.col(j) = left / std::sqrt(std::max((rows_.weight * left.square()).sum(), 1e-300));
    squares =
        std::max(squares - square((rows_.weight * rows_.target * basis.col(j).array()).sum()), 0.0);
    best = std::max(best, log_likelihood(squares) - cost_of(j - own_ + 1, squares));
  }
  return best;
}

Eigen::Array2Xd JoinedLines::products_with(const Column& values, int begin, int end) const {
  const Column weighted = rows_.weight * values;
  const Column& time = rows_.series.time;
  Eigen::Array2Xd products(2, end - begin);
  double step = 0;
  double ramp = 0;
  for (int t = count_of(values) - 1; t >= begin; --t) {
    // The filter's transpose.
    step += weighted[t];
    for (int lag = 1; lag <= rows_.ar.size() && t + lag < values.size(); ++lag)
      step -= rows_.ar[lag - 1] * weighted[t + lag];
    ramp += step * (time[t] - time[t - 1]);
    if (t < end) products.col(t - begin) << step, ramp;
  }
  return products;
}

// Once its lags have all passed the knot, a filtered ramp is the filtered time less a constant.
// Time is counted from the end, so that the few last rows keep their digits.
Eigen::Array3Xd JoinedLines::own_products(int begin, int end) const {
  const int order = count_of(rows_.ar);
  const Column time = rows_.series.time - rows_.series.time[residual_.size() - 1];
  const Column line = rows_.filtered(time);
  const double level = 1 - rows_.ar.sum();
  Eigen::Array3Xd products(3, end - begin);
  Eigen::Array3d sums = Eigen::Array3d::Zero();
  for (int t = count_of(time) - 1; t >= begin; --t) {
    if (t + order < time.size())
      sums += rows_.weight[t + order] * Eigen::Array3d(1, line[t + order], square(line[t + order]));
    if (t >= end) continue;
    const double start = level * time[t - 1];
    Eigen::Array3d own(square(level) * sums[0], level * (sums[1] - start * sums[0]),
                       sums[2] - start * (2 * sums[1] - start * sums[0]));
    for (int s = t; s < std::min(t + order, count_of(time)); ++s) {
      Eigen::Array2d row(1, time[s] - time[t - 1]);
      for (int lag = 1; lag <= s - t; ++lag)
        row -= rows_.ar[lag - 1] * Eigen::Array2d(1, time[s - lag] - time[t - 1]);
      own += rows_.weight[s] * Eigen::Array3d(square(row[0]), row[0] * row[1], square(row[1]));
    }
    products.col(t - begin) = own;
  }
  return products;
}

KnotOffer JoinedLines::offer_from(const Eigen::Array2d& pull, const Eigen::Array3d& scatter,
                                  double elapsed) const {
  const double determinant = scatter[0] * scatter[2] - square(scatter[1]);
  KnotOffer offer;
  if (!(scatter[0] > 0 && determinant > kDetermined * scatter[0] * scatter[2])) return offer;
  const double jump = (scatter[2] * pull[0] - scatter[1] * pull[1]) / determinant;
  const double slope = (scatter[0] * pull[1] - scatter[1] * pull[0]) / determinant;
  const double explained = jump * pull[0] + slope * pull[1];
  const double left = noise(squares_ - explained);

  // A bend is two lines that cross between the rows. Laplace's method sums over where they do.
  offer.share = slope == 0 ? 0 : std::clamp(-jump / (slope * elapsed), 0.0, 1.0);
  const double shift = offer.share * elapsed;
  offer.sharpness = std::max(
      std::abs(slope) * elapsed * std::sqrt(determinant / (2 * kPi * left * scatter[2])), 1.0);
  const double ramp = square(pull[1] - shift * pull[0]) /
                      (scatter[2] - shift * (2 * scatter[1] - shift * scatter[0]));
  offer.explained = {ramp, square(pull[0]) / scatter[0], explained};
  return offer;
}

double JoinedLines::gain_of(const KnotOffer& offer, int turn) const {
  const int added = static_cast<Turn>(turn) == Turn::kBoth ? 2 : 1;
  const double squares = std::max(squares_ - offer.explained[turn], 0.0);
  const bool is_sharp = static_cast<Turn>(turn) == Turn::kBend && offer.sharpness > 1;
  return log_likelihood(squares) - cost_of(sizes_ + added, squares, constants_[added - 1]) -
         log_evidence_ + kLogTurns[turn] - (is_sharp ? std::log(offer.sharpness) : 0);
}

std::vector<KnotOffer> JoinedLines::offers(int begin, int end) const {
  const Eigen::Array2Xd pulls = products_with(residual_, begin, end);
  const Eigen::Array3Xd whole = own_products(begin, end);
  Eigen::Array3Xd scatter = whole;
  for (int j = 0; j < basis_.cols(); ++j) {
    const Eigen::Array2Xd shared = products_with(basis_.col(j), begin, end);
    scatter.row(0) -= shared.row(0).square();
    scatter.row(1) -= shared.row(0) * shared.row(1);
    scatter.row(2) -= shared.row(1).square();
  }
  const Column& time = rows_.series.time;
  std::vector<KnotOffer> offers(end - begin);
  for (int i = 0; i < end - begin; ++i) {
    const double elapsed = time[begin + i] - time[begin + i - 1];
    if (elapsed > 0 && scatter(0, i) > kDetermined * whole(0, i) &&
        scatter(2, i) > kDetermined * whole(2, i))
      offers[i] = offer_from(pulls.col(i), scatter.col(i), elapsed);
  }
  return offers;
}

}  // namespace vsbt
