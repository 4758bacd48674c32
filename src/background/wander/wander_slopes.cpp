// The coefficients that a wandering baseline has beside it: of regressors, lags and time.
#include <utility>

#include "background/wander/wander.h"
#include "regimes/regression/data_scale.h"
#include "regimes/regression/gauss_gamma.h"

namespace vsbt {
namespace {

// More persistent noise cannot be told from the walk.
constexpr double kMostPersistence = 0.85;

}  // namespace

// A jump is abrupt, so the rows after it see their lags moved by it.
Matrix Wander::lag_columns() const {
  Matrix columns(walk_.rows(), order_);
  for (int lag = 1; lag <= order_; ++lag) {
    for (int t = 0; t < walk_.rows(); ++t) columns(t, lag - 1) = lags()[std::max(t - lag, 0)];
  }
  for (int i = 0; order_ > 0 && i < count_of(walk_.jumps); ++i) {
    const int cut = walk_.jumps[i];
    const double size = search_->in_place(walk_, i).size() / (1 - persistence());
    int first = cut;
    while (!series_->observed[first]) ++first;
    for (int lag = 1; lag <= order_; ++lag) {
      columns.col(lag - 1).segment(cut, std::min(first + lag, walk_.rows()) - cut).array() += size;
    }
  }
  return columns;
}

// Generalised least squares: every column goes through the same filter as the values.
void Wander::fit_slopes() {
  const Series& series = *series_;
  const bool may_trend = !walk_.curves() && search_->settings().trend.value_or(true);
  const int first_lag = static_cast<int>(series.regressors.cols());
  const Matrix lagged = lag_columns();
  const int size = first_lag + order_ + static_cast<int>(may_trend);
  if (size == 0) return;
  // The time is last but for the values, so that dropping it leaves the rest in place.
  const auto column = [&](int j) {
    if (j < first_lag) return &series.regressors(0, j);
    if (j < first_lag + order_) return &lagged(0, j - first_lag);
    return (j < size ? series.time : series.value).data();
  };
  // The filters of all columns share their gains.
  Matrix sums = Matrix::Zero(size + 1, size + 1);
  std::vector<const double*> columns(size + 1);
  for (int j = 0; j <= size; ++j) columns[j] = column(j);
  std::vector<double> levels(size + 1);
  std::vector<double> rates(size + 1);
  std::vector<double> errors(size + 1);
  walk_.each_block([&](int begin, int end) {
    std::fill(rates.begin(), rates.end(), 0);
    walk_.forward(begin, end, [&](int t, const DriftState& level) {
      for (int j = 0; walk_.motion != Motion::kWalk && j <= size; ++j) {
        levels[j] += walk_.lever_at(t, 1) * rates[j];
        rates[j] *= walk_.kept;
      }
      if (walk_.noise[t] == kInfinity) return;
      const double weight = 1 / (level.variance + walk_.noise_at(t));
      const double gain = level.known() ? level.variance * weight : 1;
      for (int j = 0; j <= size; ++j) {
        errors[j] = columns[j][t] - levels[j];
        levels[j] += gain * errors[j];
        rates[j] += level.covariance * weight * errors[j];
        for (int i = 0; i <= j; ++i) sums(i, j) += weight * errors[i] * errors[j];
      }
      monitor_->tick(20 + size * size);
    });
  });
  // Each may move the series by as much as it moves; the time spans 1, so its variance is 1 / 12.
  Vector prior = Vector::Constant(size, 1 / spread_);
  if (may_trend) prior[size - 1] /= 12;
  prior.segment(first_lag, order_).fill(1 / kLagVariance);
  Matrix precision = prior.asDiagonal();
  Vector target(size);
  for (int j = 0; j < size; ++j) {
    target[j] = sums(j, size);
    for (int i = 0; i <= j; ++i) precision(i, j) = precision(j, i) += sums(i, j);
  }
  const Matrix whitening = GaussGamma(target, precision, 1, 1).whitening;
  const Vector whitened = whitening.lazyProduct(target);
  const Column occam = -(whitening.diagonal().array() * prior.array().sqrt()).log();
  const double added = search_->settings().trend ? 0 : kTermCost;
  trend_ = may_trend &&
           (search_->settings().trend || square(whitened[size - 1]) / 2 > occam[size - 1] + added);
  const int kept = size - static_cast<int>(may_trend && !trend_);
  const Matrix root = whitening.topLeftCorner(kept, kept);
  slopes_ = root.transpose().lazyProduct(whitened.head(kept));
  slope_covariance_ = root.transpose().lazyProduct(root);
  if (persistence() > kMostPersistence) {
    const Vector pull = slope_covariance_.middleCols(first_lag, order_).rowwise().sum();
    slopes_ -= pull * ((persistence() - kMostPersistence) / pull.segment(first_lag, order_).sum());
  }
  slopes_cost_ = (search_->settings().order ? 0 : order_ * kTermCost) + occam.head(kept).sum() +
                 prior.head(kept).dot(slopes_.cwiseAbs2()) / 2 + (trend_ ? added : 0);
  walk_.value = series.value;
  for (int j = 0; j < kept; ++j)
    walk_.value -= slopes_[j] * Eigen::Map<const Column>(column(j), series.size());
  if (order_ > 0 && series.has_gaps) predict_missing_lags();
}

// A missing lag is its prediction, and the error of that adds to the noise of the rows that see it.
// Part of the error is the level's, which those rows have themselves, so the two add up.
void Wander::predict_missing_lags() {
  const Series& series = *series_;
  const auto ar = slopes_.segment(series.regressors.cols(), order_);
  inflation_.setOnes(walk_.rows());
  Column variance = Column::Zero(walk_.rows());  // Of the error in each missing value.
  Column with_level = variance;                  // Its covariance with the error in the level.
  walk_.each_block([&](int begin, int end) {
    walk_.forward(begin, end, [&](int t, const Level& level) {
      double carried = 0;
      double shared = 0;
      for (int lag = 1; lag <= std::min(order_, t); ++lag) {
        carried += square(ar[lag - 1]) * variance[t - lag];
        shared += ar[lag - 1] * with_level[t - lag];
      }
      const double noise = walk_.variance * (1 - walk_.smoothing) * own_noise(t);
      const double added = std::clamp(carried + 2 * shared, 0.0, spread_);
      inflation_[t] += added / noise;
      walk_.noise[t] = row_noise(t);
      if (series.observed[t] || t < series.first) return;
      const double prediction =
          level.known() ? series.value[t] - walk_.value[t] + level.mean : lags_[t - 1];
      const double move = prediction - std::exchange(lags_[t], prediction);
      for (int lag = 1; lag <= order_ && t + lag < walk_.rows(); ++lag)
        walk_.value[t + lag] -= ar[lag - 1] * move;
      const double of_level = level.known() ? level.variance : 0;
      variance[t] = of_level + noise + added;
      with_level[t] = std::clamp(of_level + shared, -variance[t], variance[t]);
    });
  });
  monitor_->tick(20 * walk_.rows());
}

}  // namespace vsbt
