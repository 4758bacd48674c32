#include "regimes/joint/joint_family.h"

#include <Eigen/Cholesky>
#include <utility>

namespace vsbt {

JointRegime::JointRegime(const JointData& data, const Statistics& statistics)
    : data_(data), belief_(believe(data.prior, data.rows.layout(), statistics)) {
  if (belief_.correlation.size() == 0) return;
  const Eigen::LLT<Matrix> factor(belief_.correlation);
  if (factor.info() != Eigen::Success) return;
  const Matrix identity = Matrix::Identity(factor.rows(), factor.rows());
  excess_precision_ = factor.solve(identity) - identity;
  log_determinant_ = 2 * factor.matrixLLT().diagonal().array().log().sum();
}

Statistics JointRegime::expected_log_density() const {
  const JointLayout at = data_.rows.layout();
  const Column& mean = belief_.mean;
  const Column precision = 1 / belief_.variance;
  Statistics form = Statistics::Zero(at.size());
  form[0] = -log_determinant_ / 2;
  at.count(form) = (precision.log() - kLogTwoPi) / 2;
  at.weight(form) = -precision * mean.square() / 2;
  at.total(form) = precision * mean;
  at.squares(form) = -precision / 2;
  for (int i = 0; i < excess_precision_.rows(); ++i) {
    for (int j = 0; j <= i; ++j) {
      const double factor =
          excess_precision_(i, j) * std::sqrt(precision[i] * precision[j]) / (i == j ? -2 : -1);
      form[at.product(at.columns + i, at.columns + j)] += factor;
      form[at.product(at.columns + i, j)] -= factor * mean[j];
      form[at.product(at.columns + j, i)] -= factor * mean[i];
      form[at.product(i, j)] += factor * mean[i] * mean[j];
    }
  }
  return form;
}

// A shift in any columns shows as agreement between neighbouring rows. Both scores are scaled to
// the variances that they have for one column.
void JointRegime::score_rows(int begin, RowScores out) const {
  const JointRows& rows = data_.rows;
  const Column unit = belief_.variance.rsqrt();
  Column last = Column::Zero(unit.size());
  Column residual(unit.size());
  for (int i = 0; i < out.rows(); ++i) {
    const int t = begin + i;
    residual = (rows.value.col(t) - belief_.mean) * unit * rows.weight.col(t).sqrt();
    const auto count = static_cast<double>((rows.weight.col(t) > 0).count());
    const double scale = 1 / std::sqrt(std::max(count, 1.0));
    out(i, 0) = static_cast<float>(std::min(scale * (residual * last).sum(), 1e12));
    out(i, 1) = static_cast<float>(std::min(scale * (residual.square().sum() - count), 1e12));
    out(i, 2) = count > 0 ? 1 : 0;
    last.swap(residual);
  }
}

double JointRegime::log_density(const Column& values, int t) const {
  const Column residual = (values - belief_.mean) * belief_.variance.rsqrt();
  const Column squares = data_.squares_of(residual, t);
  double density =
      data_.tails.log_density(squares) - (squares >= 0).select(belief_.variance.log(), 0).sum() / 2;
  if (excess_precision_.size() > 0 && data_.rows.observed[t] > 0) {
    const Vector weighted = residual * data_.rows.weight.col(t).sqrt();
    density -= (log_determinant_ + weighted.dot(excess_precision_.lazyProduct(weighted))) / 2;
  }
  return density;
}

Column JointRegime::log_densities(int begin, int end) const {
  Column densities(end - begin);
  for (int t = begin; t < end; ++t) densities[t - begin] = log_density(data_.rows.value.col(t), t);
  return densities;
}

Record JointRegime::describe() const {
  return Record::of({{"mean", belief_.mean}, {"variance", belief_.variance}});
}

JointFamily::JointFamily(JointData data, Monitor& monitor)
    : data_(std::move(data)), table_(data_.rows, monitor), monitor_(monitor) {}

double JointFamily::evidence(const Statistics& statistics) const {
  monitor_.tick(50 * statistics.size());
  return believe(data_.prior, data_.rows.layout(), statistics).evidence;
}

// The order and the signs of the columns follow from their values, so a plain sum is invariant.
double JointFamily::level(const Statistics& statistics) const {
  const JointLayout at = data_.rows.layout();
  const Column mean = at.mean(statistics);
  const double cells = at.count(statistics).sum();
  return mean.matrix().sum() / std::sqrt(std::max(at.columns, 1)) +
         std::log((at.scatter(statistics, mean).sum() + 1) / (cells + 1));
}

}  // namespace vsbt
