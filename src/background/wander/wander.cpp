#include "background/wander/wander.h"

#include <utility>

#include "background/noise/first_weights.h"
#include "background/noise/reweigh.h"
#include "regimes/regression/data_scale.h"
#include "regimes/regression/gauss_gamma.h"

namespace vsbt {
namespace {

// The smoothing is sought by its log odds. At the top, 0.98, the noise is lost in the steps.
constexpr double kHighestLogOdds = 4;

// At the bottom the filter's memory is a third of a typical block and a tenth of the series. A
// slower drift would only be a cheaper name for constant regimes.
constexpr double kMemoriesInBlock = 3;
constexpr double kMemoriesInSeries = 10;

constexpr double kFineStep = 0.3;

// The lanes of a product cannot drift out of range of each other in so few rows.
constexpr int kRowsToALog = 32;

constexpr double kSlowWalk = 0.05;

// More persistent noise cannot be told from the walk.
constexpr double kMostPersistence = 0.85;

constexpr int kMostRounds = 8;

// With more jumps or rows, no one jump moves the estimate of the walk.
constexpr int kFewJumps = 8;
constexpr int kFewRows = 2000;

// A jump with this gain stays whatever the walk makes of its absence.
constexpr double kSafeGain = 12;

double log_odds_of(double share) { return std::log(share / (1 - share)); }

}  // namespace

Wander::Wander(std::shared_ptr<const Series> series, int order, bool student,
               const Settings& settings, Monitor& monitor)
    : monitor_(&monitor),
      search_(
          std::make_shared<const JumpSearch>(series->size(), series->usable, settings, monitor)),
      order_(order),
      student_(student) {
  // Lags and a fast walk explain the same thing, and only a slow walk leaves them anything.
  if (order > 0) walk_.smoothing = kSlowWalk;
  if (student) {
    weighting_ = spike_weights(*series, 0, monitor);
    if (series->precision.size() > 0) weighting_.weight /= series->precision;
  }
  carry_to(std::move(series), {});
}

void Wander::carry_to(std::shared_ptr<const Series> series, Column noise_size) {
  series_ = std::move(series);
  noise_size_ = std::move(noise_size);
  const Column& value = series_->value;
  spread_ = std::max((value - value.mean()).square().mean(), series_->variance_floor);
  log_precisions_ = series_->log_precision(series_->precision);
  if (student_ && order_ > 0) spike_free_ = spike_weights(*series_, order_, *monitor_).lags;
  walk_.value = value;
  walk_.step = noise_size_.size() > 0 ? noise_size_ : Column(Column::Ones(value.size()));
  for (int t = 1; t < series_->position.size(); ++t)
    walk_.step[t] *= series_->position[t] - series_->position[t - 1];
  lay_out_noise();
}

void Wander::lay_out_noise() {
  walk_.noise.resize(series_->size());
  for (int t = 0; t < series_->size(); ++t) {
    const double precision = series_->precision_at(t) * (student_ ? weighting_.weight[t] : 1);
    walk_.noise[t] = series_->is_usable(t)
                         ? (noise_size_.size() > 0 ? noise_size_[t] : 1) / precision
                         : kInfinity;
  }
}

// The filter of local_level.h. It waits on a division in each row, so four cost little more than
// one.
Eigen::Array4d Wander::log_likelihoods_at(const Eigen::Array4d& log_odds,
                                          Eigen::Array4d& variances) const {
  using Lanes = Eigen::Array4d;
  const Lanes smoothing = 1 / (1 + (-log_odds).exp());
  const Lanes noise_share = 1 - smoothing;
  const Lanes step_share = smoothing.square();
  Lanes logs = Lanes::Zero();
  Lanes product = Lanes::Ones();
  Lanes squares = Lanes::Zero();
  double count = 0;
  walk_.each_block([&](int t, int end) {
    while (t < end && walk_.noise[t] == kInfinity) ++t;
    if (t == end) return;
    Lanes mean = Lanes::Constant(walk_.value[t]);
    Lanes doubt = noise_share * walk_.noise[t];
    while (++t < end) {
      doubt += step_share * walk_.step[t];
      if (walk_.noise[t] == kInfinity) continue;
      const Lanes noise = noise_share * walk_.noise[t];
      const Lanes precision = 1 / (doubt + noise);
      const Lanes error = walk_.value[t] - mean;
      squares += precision * error.square();
      mean += doubt * precision * error;
      doubt *= noise * precision;
      count += 1;
      product *= precision;
      if (product[0] > 1e-100 && product[0] < 1e100 && t % kRowsToALog > 0) continue;
      logs -= product.log();
      product.setOnes();
    }
  });
  monitor_->tick(30 * walk_.rows());
  variances = (squares / std::max(count, 1.0)).max(series_->variance_floor);
  // The last term is Schwarz's penalty for the variance.
  return -(logs - product.log() + count * (kLogTwoPi + variances.log()) + squares / variances +
           std::log1p(count / 2)) /
         2;
}

void Wander::set_smoothing(double log_odds) {
  Eigen::Array4d variances;
  log_likelihood_ = log_likelihoods_at(Eigen::Array4d::Constant(log_odds), variances)[0];
  walk_.smoothing = 1 / (1 + std::exp(-log_odds));
  walk_.variance = variances[0];
}

double Wander::lowest_log_odds() const {
  const double span = series_->position_at(walk_.rows() - 1) + 1;
  const double memories =
      std::max(kMemoriesInSeries, kMemoriesInBlock * (count_of(walk_.jumps) + 1));
  return log_odds_of(std::min(memories / span, 0.5));
}

// Walks uphill in steps, then takes the top of the parabola through the best three points. The
// steps are 1 at first, and short once the top is near, since the curve is no parabola.
void Wander::fit_smoothing() {
  // With lags, a walk that is faster than even odds is a regression with one more lag.
  const double highest = order_ > 0 ? 0 : kHighestLogOdds;
  const double lowest = lowest_log_odds();
  const double step = std::exchange(smoothing_step_, kFineStep);
  double middle = std::clamp(log_odds_of(walk_.smoothing), lowest, highest);
  const double start = middle;
  const Eigen::Array4d offsets(-1.5, -0.5, 0.5, 1.5);
  Eigen::Array4d heights;
  Eigen::Array4d variances;
  int top = 0;
  for (int direction = 0;;) {
    heights = log_likelihoods_at(middle + step * offsets, variances);
    heights.maxCoeff(&top);
    const int next = top == 0 && middle - step / 2 > lowest    ? -1
                     : top == 3 && middle + step / 2 < highest ? 1
                                                               : 0;
    if (next == 0 || next == -direction) break;
    direction = next;
    middle += 2 * step * direction;
  }
  const int centre = std::clamp(top, 1, 2);
  const double bend = 2 * heights[centre] - heights[centre - 1] - heights[centre + 1];
  const double shift =
      bend > 0 ? (heights[centre + 1] - heights[centre - 1]) / (2 * bend) : top - centre;
  middle =
      std::clamp(middle + step * (offsets[centre] + std::clamp(shift, -1.0, 1.0)), lowest, highest);
  if (step < 1 && std::abs(middle - start) > 1) smoothing_step_ = 1;
  set_smoothing(middle);
}

// A jump is abrupt, so the rows after it see their lags moved by it.
Matrix Wander::lag_columns() const {
  Matrix columns(walk_.rows(), order_);
  for (int lag = 1; lag <= order_; ++lag) {
    for (int t = 0; t < walk_.rows(); ++t) columns(t, lag - 1) = lags()[std::max(t - lag, 0)];
  }
  for (int i = 0; order_ > 0 && i < count_of(walk_.jumps); ++i) {
    const int cut = walk_.jumps[i];
    const double size = search_->around(walk_, i).at(cut).size() / (1 - persistence());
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
  const bool may_trend = search_->settings().trend.value_or(true);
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
  std::vector<double> errors(size + 1);
  walk_.each_block([&](int begin, int end) {
    walk_.forward(series.value.data(), begin, end, [&](int t, const Level& level) {
      if (walk_.noise[t] == kInfinity) return;
      const double weight = 1 / (level.variance + walk_.noise_at(t));
      const double gain = level.known() ? level.variance * weight : 1;
      for (int j = 0; j <= size; ++j) {
        errors[j] = columns[j][t] - levels[j];
        levels[j] += gain * errors[j];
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
  const double added = search_->settings().trend ? 0 : std::log(2);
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
  slopes_cost_ = (search_->settings().order ? 0 : order_ * std::log(2)) + occam.head(kept).sum() +
                 prior.head(kept).dot(slopes_.cwiseAbs2()) / 2 + (trend_ ? added : 0);
  walk_.value = series.value;
  for (int j = 0; j < kept; ++j)
    walk_.value -= slopes_[j] * Eigen::Map<const Column>(column(j), series.size());
}

// Each row is judged by what the others say of the level there, so an outlier cannot hide itself.
void Wander::reweigh() {
  Column squared = Column::Zero(walk_.rows());
  const double df = std::min(weighting_.df, kFirstDegrees);
  walk_.each_block([&](int begin, int end) {
    walk_.both_ways(begin, end, [&](int t, Level others, const Level& after) {
      if (!series_->is_usable(t)) return;
      others.observe(after.mean, after.variance);
      const double noise = walk_.noise_at(t) * weighting_.weight[t];
      double size = square(walk_.value[t] - others.mean) / (others.variance + noise);
      // An outlier pulls less on the level, which shows it up more.
      for (int round = 0; round < (size > 1 ? 3 : 1); ++round) {
        Level level = others;
        level.observe(walk_.value[t], noise * (df + size) / (df + 1));
        size = (square(walk_.value[t] - level.mean) + level.variance) / noise;
      }
      squared[t] = size > kSpikeSquare ? -size : size;
    });
  });
  monitor_->tick(100 * walk_.rows());
  weighting_ = {};
  weighting_.weight = Column::Ones(walk_.rows());
  apply_student(*series_, 0, squared, weighting_);
  weighting_.log_constant -=
      series_->log_precision(weighting_.weight) + (search_->settings().student ? 0 : std::log(2));
  lay_out_noise();
}

void Wander::update_prior() {
  // The first level is Cauchy about the series' mean, as a regime's is.
  const double first = walk_.value[series_->first] - walk_.value.mean();
  const double level = std::log(std::sqrt(spread_) / (kPi * (spread_ + square(first))));
  // Independent noise, a plain random walk and a walk seen through noise are equally likely
  // beforehand. The last has a uniform smoothing, integrated by Laplace's method. Its estimate has
  // variance a (2 - a) / n.
  const double a = walk_.smoothing;
  const double doubt = a * (2 - a) / series_->usable_rows();
  const double walk = -square(1 - a) / (2 * doubt);
  log_prior_ = level + log_add(walk, std::log(2 * kPi * doubt) / 2) + search_->log_prior(walk_) -
               slopes_cost_ + weighting_.log_constant;
}

void Wander::estimate() {
  if (log_likelihood_ == 0) set_smoothing(log_odds_of(walk_.smoothing));
  fit_slopes();
  fit_smoothing();
}

void Wander::start_from(const std::vector<int>& cuts) {
  walk_.jumps = search_->admissible(cuts);
  smoothing_step_ = 1;
  estimate();
  update_prior();
}

void Wander::take_first_look() {
  if (walk_.jumps.empty() && search_->improve(walk_)) estimate();
  for (int round = 0; round < kMostRounds; ++round) {
    const std::size_t before = walk_.jumps.size();
    const double likelihood = log_likelihood_;
    search_->tidy(walk_);
    if (walk_.jumps.size() == before && !student_ && order_ == 0) break;
    if (student_) reweigh();
    estimate();
    if (walk_.jumps.size() == before &&
        std::abs(log_likelihood_ - likelihood) < std::sqrt(walk_.rows()) / 4)
      break;
  }
  update_prior();
}

void Wander::start_from_steps() {
  std::vector<double> steps;
  for (int t = series_->first + 1; t < walk_.rows(); ++t) {
    if (series_->is_usable(t)) steps.push_back(series_->squared_step(t));
  }
  walk_.jumps = search_->admissible({});
  walk_.smoothing = 1.0 / walk_.rows();
  walk_.variance =
      std::max(steps.empty() ? 0 : median_of(steps) / (2 * kMedianSquare), series_->variance_floor);
  search_->improve(walk_);
  if (order_ > 0) walk_.smoothing = kSlowWalk;
  start_from(walk_.jumps);
}

double Wander::worth_of(int index) const {
  const JumpProfile places = search_->around(walk_, index);
  const bool known = search_->is_known(walk_.jumps[index]);
  const double gain =
      places.log_total() + (known ? 0 : search_->log_odds(count_of(walk_.jumps) - 1));
  if (gain > kSafeGain || count_of(walk_.jumps) > kFewJumps || walk_.rows() > kFewRows || known)
    return gain;
  Wander without = *this;
  without.walk_.jumps.erase(without.walk_.jumps.begin() + index);
  without.estimate();
  without.update_prior();
  return std::min(gain, score() - without.score());
}

void Wander::settle() {
  // As in the regressions, a rise that could not decide between models.
  const double least_rise = 0.02 * std::sqrt(walk_.rows());
  double before = -kInfinity;
  if (slopes_.size() > 0) fit_slopes();
  for (int round = 0; round < kMostRounds; ++round) {
    const bool moved = search_->improve(walk_);
    if (student_) reweigh();
    estimate();
    const double now = log_likelihood_ + weighting_.log_constant;
    if (!moved && ((!student_ && order_ == 0) || now < before + least_rise)) break;
    before = now;
  }
  update_prior();
  for (int i = count_of(walk_.jumps) - 1; i >= 0 && count_of(walk_.jumps) <= kFewJumps; --i) {
    if (search_->is_known(walk_.jumps[i]) || worth_of(i) > 0) continue;
    walk_.jumps.erase(walk_.jumps.begin() + i);
    estimate();
    update_prior();
  }
}

Series Wander::innovations() const {
  Series errors = *series_;
  errors.regressors.resize(walk_.rows(), 0);
  errors.precision.resize(0);
  errors.usable = Column::Zero(walk_.rows());
  Column precision = Column::Ones(walk_.rows());
  walk_.each_block([&](int begin, int end) {
    walk_.forward(walk_.value.data(), begin, end, [&](int t, const Level& level) {
      const double variance = level.variance + walk_.noise_at(t);
      errors.value[t] = variance < kInfinity ? walk_.value[t] - level.mean : 0;
      if (variance == kInfinity) return;
      errors.usable[t] = 1;
      precision[t] = walk_.variance * (noise_size_.size() > 0 ? noise_size_[t] : 1) / variance;
    });
  });
  errors.log_constant = log_constant();
  errors.weigh(precision);
  return errors;
}

Column Wander::smoothed() const {
  Column path(walk_.rows());
  walk_.each_block([&](int begin, int end) {
    walk_.both_ways(begin, end, [&](int t, Level level, const Level& after) {
      level.observe(after.mean, after.variance);
      level.observe(walk_.value[t], walk_.noise_at(t));
      path[t] = level.mean;
    });
  });
  return path;
}

}  // namespace vsbt
