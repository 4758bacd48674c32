#include "regimes/regression/lines.h"

#include <Eigen/Cholesky>

#include "regimes/regression/contrast.h"
#include "regimes/regression/contrast_side.h"

namespace vsbt {
namespace {

bool is_constant(const Series& series, const Side& side) {
  int seen = 0;
  double value = 0;
  for (int t = side.begin; t < side.end; ++t) {
    if (!series.observed[t]) continue;
    if (seen++ > 0 && series.value[t] != value) return false;
    value = series.value[t];
  }
  return seen > 1;
}

// Of the level, the trend and the regressors, in that order.
Estimate line_estimate(const SideReading& reading, const Design& design) {
  const int size = count_of(reading.term_means);
  const double span = design.series().position_at(design.rows() - 1);
  Vector centre = reading.term_means;
  if (design.terms().trend) centre[0] -= span / 2;
  Matrix map = Matrix::Identity(size + 1, size + 1);
  map.row(0).tail(size) = -centre;
  map(1, 1) = span;
  Estimate apart{Vector(size + 1), Matrix::Zero(size + 1, size + 1)};
  apart.mean << reading.mean, reading.terms.mean;
  apart.covariance(0, 0) = reading.mean_variance;
  apart.covariance.bottomRightCorner(size, size) = reading.terms.covariance;
  return {map.lazyProduct(apart.mean),
          Matrix(map.lazyProduct(apart.covariance)).lazyProduct(map.transpose())};
}

// What `own` gains for each unit by which the tied entries turn out to be higher, if they are
// known with covariance `total`.
Matrix gain_of(const Estimate& own, const Matrix& total, const Vector& is_tied) {
  const Matrix tied = total.cwiseProduct(is_tied.lazyProduct(is_tied.transpose()));
  return tied.ldlt().solve(Matrix(is_tied.asDiagonal() * own.covariance)).transpose();
}

// A Kalman filter and smoother over the segments, in which a tied entry stays and any other is new.
void smooth_ties(std::vector<Estimate>& lines, const std::vector<Vector>& ties) {
  for (int i = 0; i < count_of(ties); ++i) {
    if (ties[i].isZero()) continue;
    Estimate& next = lines[i + 1];
    const Matrix gain = gain_of(next, lines[i].covariance + next.covariance, ties[i]);
    next.mean += Vector(gain.lazyProduct(lines[i].mean - next.mean));
    next.covariance -= Matrix(gain.lazyProduct(next.covariance));
  }
  for (int i = count_of(ties) - 1; i >= 0; --i) {
    if (ties[i].isZero()) continue;
    const Matrix gain = gain_of(lines[i], lines[i].covariance, ties[i]);
    lines[i].mean += Vector(gain.lazyProduct(lines[i + 1].mean - lines[i].mean));
  }
}

Vector ties_between(const Regression& family, const Side& before, const Side& after) {
  Vector is_tied = Vector::Zero(2 + family.design.series().regressors.cols());
  is_tied[0] = static_cast<double>(!family.varies("level"));
  for (const int term : tied_terms(family, before, after)) is_tied[1 + term] = 1;
  return is_tied;
}

double regressors_at(const SegmentLine& line, const Series& series, int t) {
  return series.regressors.row(t).dot(line.regressors.transpose());
}

}  // namespace

void span_rows(SegmentLine& line, const Series& series, int begin, int end) {
  line.first = line.at(series.time[begin]);
  line.last = line.at(series.time[end - 1]);
  const double elapsed = series.position_at(end - 1) - series.position_at(begin);
  line.slope = elapsed > 0 ? (line.last - line.first) / elapsed : 0;
}

// The way to a new level is no part of the spread about it. It is the rows before the values first
// cross the line, if they are the fewer and yet hold most of the squares.
double spread_about(const SegmentLine& line, const Regression& family, const Side& side) {
  const Design& design = family.design;
  const Series& series = design.series();
  if (design.terms().order == 0 && series.regressors.cols() == 0) return 1;
  Eigen::Array2d whole(0, 0);  // Squares and rows.
  Eigen::Array2d way(0, 0);
  bool was_above = false;
  bool was_below = false;
  for (int t = side.begin; t < side.end; ++t) {
    if (design.weight(t) <= 0) continue;
    const double left = series.value[t] - line.at(series.time[t]) - regressors_at(line, series, t);
    whole += Eigen::Array2d(design.weight(t) * square(left), 1);
    (left > 0 ? was_above : was_below) = true;
    if (!was_above || !was_below) way = whole;
  }
  if (2 * way[0] > whole[0] && 2 * way[1] < whole[1]) whole -= way;
  const double precision = family.belief_of(side).noise_precision();
  return std::max(whole[0] / std::max(whole[1], 1.0) * precision, 1.0);
}

std::vector<SegmentLine> read_lines(const Regression& family, const std::vector<Side>& sides) {
  const Design& design = family.design;
  const Series& series = design.series();
  std::vector<SegmentLine> lines(sides.size());
  std::vector<Estimate> estimates;
  std::vector<Vector> ties;
  bool was_steady = false;
  for (int i = 0; i < count_of(sides); ++i) {
    const Side& side = sides[i];
    const SideReading reading = read_side(family, side, family.belief_of(side), 0);
    Estimate& own = estimates.emplace_back(line_estimate(reading, design));
    lines[i].drifts = side.drifts && !is_constant(series, side);
    lines[i].slope = reading.terms.mean[0];
    lines[i].slope_variance = reading.terms.covariance(0, 0);
    lines[i].slope_df = reading.long_run_df;
    // Without a level to return to, or a row to show one, the values are all that is known.
    if (reading.drifts) {
      own.mean.head(2) << series.value.segment(side.begin, side.end - side.begin).mean(), 0;
      if (!lines[i].drifts) own.mean.tail(series.regressors.cols()).setZero();
    }
    if (i > 0) {
      ties.push_back(was_steady && !reading.drifts ? ties_between(family, sides[i - 1], side)
                                                   : Vector());
    }
    was_steady = !reading.drifts;
  }
  smooth_ties(estimates, ties);
  for (int i = 0; i < count_of(sides); ++i) {
    SegmentLine& line = lines[i];
    const Side& side = sides[i];
    line.level = estimates[i].mean[0];
    line.trend = estimates[i].mean[1];
    line.regressors = estimates[i].mean.tail(series.regressors.cols());
    if (line.drifts) {
      line.first = series.value[side.begin] - regressors_at(line, series, side.begin);
      line.last = design.lags()[side.end - 1] - regressors_at(line, series, side.end - 1);
    } else {
      span_rows(line, series, side.begin, side.end);
      line.spread = spread_about(line, family, side);
    }
  }
  return lines;
}

}  // namespace vsbt
