#include "background/joint/factors.h"

#include <Eigen/SVD>
#include <random>

namespace vsbt {
namespace {

// The directions that are followed among many columns, which bounds the number of factors.
constexpr int kDirections = 24;
// Rows beyond this many cells, or this many rows, would refine correlations that are known well.
constexpr int kMostCells = 1 << 18;
constexpr int kLeastSampledRows = 2048;
constexpr int kSweeps = 4;
// A column that others determine to within a hundredth is not taken as known more closely.
constexpr double kLeastUniqueness = 1e-4;
// A row is scaled down until no cell is further out, which keeps its direction.
constexpr double kFurthest = 4;

// Of a covariance, the singular values are the eigenvalues, largest first.
using Spectrum = Eigen::JacobiSVD<Matrix, Eigen::NoQRPreconditioner>;

// The correlation of the residuals, which is formed only if the columns are few.
class SampleCorrelation {
 public:
  SampleCorrelation(const Cells& residual, const Cells& weight) {
    const int columns = static_cast<int>(residual.rows());
    const int stride =
        static_cast<int>(residual.cols()) / std::max(kMostCells / columns, kLeastSampledRows);
    const Eigen::Index count = residual.cols() / (stride + 1);
    sample_.resize(columns, count);
    Matrix present(columns, count);
    for (Eigen::Index i = 0; i < count; ++i) {
      const auto row = residual.col(i * (stride + 1));
      sample_.col(i) = row / std::max(row.abs().maxCoeff() / kFurthest, 1.0);
      present.col(i) = (weight.col(i * (stride + 1)) > 0).cast<double>();
    }
    const Column counts = present.rowwise().sum().array().max(1);
    const Column squares = sample_.rowwise().squaredNorm();
    rows = counts.mean();
    const Eigen::Array<bool, Eigen::Dynamic, 1> varies = squares > 1e-12 * counts;
    deviation = varies.select((squares / counts).sqrt(), 1);
    sample_.array().colwise() *= varies.select(1 / deviation, 0);
    if (columns <= kDirections) {
      // Each pair over the rows that have both, with an imaginary row for when those are few.
      const Cells shared = (sample_.cwiseAbs2() * present.transpose()).array() + 1e-6;
      const Cells pairs = present * present.transpose();
      formed_ = (sample_ * sample_.transpose()).array() / (shared * shared.transpose()).sqrt() *
                (pairs * pairs / (pairs * pairs + 1));
      formed_.diagonal().setOnes();
    } else {
      // Gaps are taken to fall independently in each column.
      sample_.array().colwise() *= std::sqrt(static_cast<double>(count)) / counts;
      diagonal_ = 1 - sample_.rowwise().squaredNorm().array();
    }
  }

  Matrix times(const Matrix& directions) const {
    if (formed_.size() > 0) return formed_ * directions;
    return sample_ * (sample_.transpose() * directions) + diagonal_.asDiagonal() * directions;
  }

  double rows;
  Column deviation;

 private:
  Matrix sample_;
  Matrix formed_;
  Vector diagonal_;
};

Matrix first_directions(int columns) {
  if (columns <= kDirections) return Matrix::Identity(columns, columns);
  // Any directions will do, if they are the same every time.
  std::minstd_rand stream;  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  Matrix directions(columns, kDirections);
  for (Eigen::Index i = 0; i < directions.size(); ++i)
    directions(i) = static_cast<double>(stream()) / std::minstd_rand::max() - 0.5;
  return directions;
}

void orthonormalise(Matrix& directions) {
  for (int j = 0; j < directions.cols(); ++j) {
    const double length = directions.col(j).norm();
    for (int k = 0; k < j; ++k)
      directions.col(j) -= directions.col(j).dot(directions.col(k)) * directions.col(k);
    const double left = directions.col(j).norm();
    directions.col(j) *= left > 1e-8 * length ? 1 / left : 0;
  }
}

double rest_of(double trace, const Column& leading, int columns) {
  return std::max((trace - leading.sum()) / (columns - count_of(leading)), kLeastUniqueness);
}

// By the likelihood of principal components (Tipping and Bishop, 1999). Each loading is charged for
// a normal prior with twice the variance that its factor suggests, so that steps in all columns
// cost less as regimes than as a factor. A factor needs ten rows.
int choose_count(const Column& values, int columns, double rows, double& cost) {
  int best = 0;
  double best_score = 0;
  double total = 0;
  for (int count = 1; count < values.size() && 10 * count <= rows; ++count) {
    const double rest = rest_of(columns, values.head(count), columns);
    if (values[count - 1] <= rest) break;
    total +=
        (columns - count) * (std::log1p(2 * rows * values[count - 1] / (columns * rest)) + 1) / 2 +
        std::log(2);
    const double score =
        -rows * (values.head(count).log().sum() + (columns - count) * std::log(rest)) / 2 - total;
    if (score <= best_score) continue;
    best_score = score;
    best = count;
    cost = total;
  }
  return best;
}

}  // namespace

// Lawley's iteration: principal components of the columns, each scaled by what is its own.
Factors::Factors(const Cells& residual, const Cells& weight, Monitor& monitor)
    : loadings_(residual.rows(), 0),
      uniqueness_(Column::Ones(residual.rows())),
      deviation_(uniqueness_) {
  const int columns = static_cast<int>(residual.rows());
  if (columns < 2) return;
  const SampleCorrelation correlation(residual, weight);
  Matrix directions = first_directions(columns);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    const Vector scale = uniqueness_.rsqrt();
    const auto times = [&](const Matrix& some) -> Matrix {
      monitor.tick(some.size() * kLeastSampledRows);
      return scale.asDiagonal() * correlation.times(scale.asDiagonal() * some);
    };
    for (int step = 0; columns > kDirections && step < (sweep == 0 ? 2 : 1); ++step) {
      directions = times(directions);
      orthonormalise(directions);
    }
    const Spectrum spectrum(directions.transpose() * times(directions), Eigen::ComputeFullV);
    const Column values = spectrum.singularValues();
    const int kept = sweep == 0 ? choose_count(values, columns, correlation.rows, cost_) : count();
    if (kept == 0) return;
    const double rest = rest_of(scale.squaredNorm(), values.head(kept), columns);
    const Vector strength = (values.head(kept) - rest).max(0).sqrt();
    const Matrix leading = spectrum.matrixV().leftCols(kept);
    loadings_ = scale.cwiseInverse().asDiagonal() * (directions * leading) * strength.asDiagonal();
    uniqueness_ = (1 - loadings_.rowwise().squaredNorm().array()).max(kLeastUniqueness);
  }
  deviation_ = correlation.deviation;
}

// With B the loadings over the unique deviations, and B'B = V diag(l) V', the inverse root of
// I + BB' is I - B V diag(1 / (s (1 + s))) V' B', where s = sqrt(1 + l).
double Factors::whiten(Eigen::Ref<Cells> residual, const Eigen::Ref<const Cells>& weight) const {
  if (count() == 0) return 0;
  const Column unit = deviation_ * uniqueness_.sqrt();
  const Column log_unit = unit.log();
  double log_jacobian = 0;
  for (Eigen::Index begin = 0, end = 0; begin < residual.cols(); begin = end) {
    const Column present = (weight.col(begin) > 0).cast<double>();
    while (end < residual.cols() && ((weight.col(end) > 0) == (present > 0)).all()) ++end;
    const Matrix own = loadings_.array().colwise() * (present * uniqueness_.rsqrt());
    const Spectrum spectrum(own.transpose() * own, Eigen::ComputeFullV);
    const Column root = (1 + spectrum.singularValues().array()).sqrt();
    const Matrix axes =
        own * spectrum.matrixV() * (root * (1 + root)).rsqrt().matrix().asDiagonal();
    auto block = residual.middleCols(begin, end - begin);
    block.colwise() *= present / unit;
    const Matrix scores = axes.transpose() * block.matrix();
    block.matrix().noalias() -= axes * scores;
    log_jacobian -=
        static_cast<double>(end - begin) * ((present * log_unit).sum() + root.log().sum());
  }
  return log_jacobian;
}

}  // namespace vsbt
