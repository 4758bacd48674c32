#include "regimes/joint/tails.h"

#include <array>

namespace vsbt {
namespace {

// A row of many columns shows even a slight spread of scales, so these reach further than a cell's.
constexpr std::array<double, 7> kRowDegrees{3, 4, 6, 10, 25, 80, 300};
constexpr StudentShape kGaussian{1e4, 1, 0, 0, 0};
constexpr int kTailScaleSteps = 6;

double log_row_peak(double df, double count) {
  return std::lgamma((df + count) / 2) - std::lgamma(df / 2) - count * std::log(df * kPi) / 2;
}

StudentShape best_row_shape(const Cells& squares, Monitor& monitor) {
  const Column sum = squares.max(0).colwise().sum().transpose();
  const Column count = (squares >= 0).cast<double>().colwise().sum().transpose();
  const double cells = std::max(count.sum(), 1.0);
  const double plain = std::max(sum.sum() / cells, 0.25);
  StudentShape best{kRowDegrees.back(), 1, 0, kImpossible, -std::log(kRowDegrees.size())};
  // The sums are chi-squared under Gaussian noise. Unless they spread more, there is no gain.
  if ((sum / plain - count).square().sum() < 2 * cells * (1 + 2 / std::sqrt(sum.size())))
    return best;
  const double gaussian = -(cells * (kLogTwoPi + std::log(plain)) + sum.sum() / plain) / 2;
  for (const double df : kRowDegrees) {
    double variance = 1;
    for (int step = 0; step < kTailScaleSteps; ++step) {
      const Column weight = (df + count) / (df + sum / variance);
      variance = std::clamp((weight * sum).sum() / (weight * count).sum(), 0.25, 4.0);
    }
    double gain = -gaussian - cells * std::log(variance) / 2 -
                  ((df + count) * (1 + sum / (df * variance)).log()).sum() / 2;
    double peak = 0;
    for (int t = 0; t < count.size(); ++t) {
      if (t == 0 || count[t] != count[t - 1]) peak = log_row_peak(df, count[t]);
      gain += peak;
    }
    if (gain > best.gain) best = {df, variance, 0, gain, best.log_prior};
    monitor.tick(50 * count.size());
  }
  return best;
}

double worth(const StudentShape& shape) { return shape.gain + shape.log_prior; }

}  // namespace

Tails::Tails(const Cells& squares, const std::vector<bool>& may_be_wild,
             std::optional<bool> student, Monitor& monitor) {
  if (!student.value_or(true) || squares.size() == 0) return;
  const int columns = static_cast<int>(squares.rows());
  double best = student ? -kInfinity : std::log(2);
  const auto offer = [&](std::vector<StudentShape> shapes, double gain, double prior, bool by_row) {
    if (gain + prior <= best) return;
    best = gain + prior;
    shapes_ = std::move(shapes);
    log_prior_ = prior - (student ? 0 : std::log(2));
    by_row_ = by_row;
  };
  ResidualHistogram pooled;
  std::vector<StudentShape> own(columns, kGaussian);
  double own_gain = 0;
  double own_prior = 0;
  // One heavy column is expected among them all.
  const double log_rate = -std::log(columns);
  for (int j = 0; j < columns; ++j) {
    ResidualHistogram histogram;
    for (int t = 0; t < squares.cols(); ++t) {
      if (squares(j, t) < 0) continue;
      histogram.add(squares(j, t), may_be_wild[j]);
      pooled.add(squares(j, t), may_be_wild[j]);
    }
    const StudentShape shape = histogram.best_shape();
    monitor.tick(10 * squares.cols() + 10000);
    if (worth(shape) + log_rate <= 0) continue;
    own[j] = shape;
    own_gain += shape.gain;
    own_prior += shape.log_prior + log_rate;
  }
  const StudentShape cell = pooled.best_shape();
  offer(std::vector<StudentShape>(columns, cell), cell.gain, cell.log_prior, false);
  if (own_gain > 0) offer(own, own_gain, own_prior, false);
  const StudentShape row = best_row_shape(squares, monitor);
  offer(std::vector<StudentShape>(columns, row), row.gain, row.log_prior, true);
  for (int j = 0; j < count_of(shapes_); ++j) {
    StudentShape& shape = shapes_[j];
    if (!may_be_wild[j]) shape.wild_share = 0;
    peaks_.push_back(shape.log_peak() + std::log(shape.variance) / 2);
  }
}

double Tails::least_df() const {
  double least = kInfinity;
  for (const StudentShape& shape : shapes_) least = std::min(least, shape.df);
  return least;
}

double Tails::row_log_density(double sum, double count) const {
  const double df = shapes_.front().df;
  return log_row_peak(df, count) - (df + count) / 2 * std::log1p(sum / df);
}

double Tails::cell_log_density(int column, double squared, double& weight) const {
  const StudentShape& shape = shapes_[column];
  const double tame = peaks_[column] - (shape.df + 1) / 2 * std::log1p(squared / shape.df);
  const bool may_be_wild = shape.wild_share > 0 && squared > kSpikeSquare;
  const double wild = may_be_wild ? shape.log_wild(squared) : kImpossible;
  // A Cauchy distribution is Student's with one degree of freedom.
  weight = wild > tame ? 2 / squared : (shape.df + 1) / (shape.df + squared);
  return std::max(tame, wild);
}

double Tails::log_density(const Column& squares) const {
  const auto count = static_cast<double>((squares >= 0).count());
  if (!heavy()) return -(count * kLogTwoPi + squares.max(0).sum()) / 2;
  if (by_row_) return row_log_density(squares.max(0).sum(), count);
  double sum = 0;
  double weight = 0;
  for (int j = 0; j < squares.size(); ++j) {
    if (squares[j] >= 0) sum += cell_log_density(j, squares[j], weight);
  }
  return sum;
}

double Tails::weigh(Eigen::Ref<Column> squares) const {
  const auto count = static_cast<double>((squares >= 0).count());
  double excess = count * kLogTwoPi / 2;
  if (by_row_) {
    const StudentShape& shape = shapes_.front();
    const double sum = squares.max(0).sum() / shape.variance;
    const double weight = (shape.df + count) / (shape.df + sum);
    squares = weight * (squares >= 0).cast<double>();
    return excess + row_log_density(sum, count) + weight * sum / 2;
  }
  for (int j = 0; j < squares.size(); ++j) {
    const double squared = squares[j] / shapes_[j].variance;
    double weight = 0;
    if (squared >= 0) excess += cell_log_density(j, squared, weight);
    excess += weight * squared / 2;
    squares[j] = weight;
  }
  return excess;
}

}  // namespace vsbt
