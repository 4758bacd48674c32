#include "background/joint/mixing.h"

#include "background/season/period_guess.h"

namespace vsbt {

namespace {

// The normal of the mirror that takes `direction` to the axis.
Vector mirror_for(const Vector& direction, int axis) {
  Vector normal = direction.normalized();
  normal[axis] += normal[axis] > 0 ? 1 : -1;
  return normal.normalized();
}

}  // namespace

Column Mixing::column(int place) const {
  Column own = value.row(place);
  if (unmixed.size() > 0) own += map(place, place) * unmixed.row(place).transpose();
  return (present.row(place).transpose() > 0).select(own, kNotANumber);
}

Cells Mixing::centred() const {
  return present *
         (value.colwise() - (present * value).rowwise().sum() / present.rowwise().sum().max(1));
}

void Mixing::start_map() {
  if (map.size() == 0) map = Matrix::Identity(value.rows(), value.rows());
}

void Mixing::reflect(const Vector& normal) {
  for (Cells* cells : {&value, &map}) {
    for (int t = 0; t < cells->cols(); ++t)
      cells->col(t) -= 2 * normal.dot(cells->col(t).matrix()) * normal.array();
  }
  // A row with a gap sees the reflection without that row and column.
  log_constant +=
      ((1 - present).rowwise().sum() * (1 - 2 * normal.array().square()).abs().max(1e-3).log())
          .sum();
}

// By its cumulative sums.
int Mixing::least_steady() const {
  const Cells about_mean = centred();
  Column sum = Column::Zero(value.rows());
  Column furthest = sum;
  for (int t = 0; t < value.cols(); ++t) {
    sum += about_mean.col(t);
    furthest = furthest.max(sum.abs());
  }
  int column = 0;
  furthest.maxCoeff(&column);
  return column;
}

bool Mixing::whiten(Monitor& monitor) {
  Cells residual = present * (value - expected);
  const Column counts = present.rowwise().sum();
  for (int j = 0; j < noise.size(); ++j) {
    const Column squares = residual.row(j).square();
    // Where most residuals are 0, the rest say nothing of the noise.
    const double variance =
        std::min(robust_variance(squares), squares.sum() / std::max(counts[j], 1.0));
    noise[j] = variance > 0 ? std::sqrt(variance) : 1;
  }
  residual.colwise() /= noise;
  const Factors common(residual, present, monitor);
  if (common.count() == 0) return false;

  // The predictions are mixed alike in every row, so that a gap in one column moves no other.
  start_map();
  for (Cells* cells : {&expected, &map}) {
    cells->colwise() /= noise;
    common.whiten(*cells, Cells::Ones(cells->rows(), cells->cols()));
  }
  log_constant += common.whiten(residual, present) - (counts * noise.log()).sum() - common.cost();
  value = expected + residual;
  // A move of one column has leaked into the others. That of the likeliest mover is turned back.
  const int mover = least_steady();
  reflect(mirror_for(map.col(mover).matrix(), mover));
  factors = common.count();
  return true;
}

// By a reflection for each factor, which takes its direction to the nearest axis.
bool Mixing::gather(Monitor& monitor) {
  Cells standard = centred();
  const Column spread =
      (standard.square().rowwise().sum() / present.rowwise().sum().max(1)).sqrt().max(1e-100);
  standard.colwise() /= spread;
  const Factors common(standard, present, monitor);
  if (common.count() == 0) return false;

  start_map();
  Matrix directions = common.loadings().array().colwise() * (spread * common.deviation());
  for (int k = 0; k < common.count(); ++k) {
    int axis = 0;
    directions.col(k).cwiseAbs().maxCoeff(&axis);
    const Vector normal = mirror_for(directions.col(k), axis);
    reflect(normal);
    for (int i = k + 1; i < common.count(); ++i)
      directions.col(i) -= 2 * normal.dot(directions.col(i)) * normal;
    directions.row(axis).setZero();
    monitor.tick(value.size());
  }
  log_constant -= common.cost();
  factors = std::max(factors, common.count());
  return true;
}

}  // namespace vsbt
