#include "regimes/regression/contrast_side.h"

#include <Eigen/Cholesky>
#include <map>

namespace vsbt {
namespace {

// A random walk of fifty rows seems less persistent than this one time in twenty.
constexpr double kPersistent = 0.75;
// A segment shows its level only if it lasts several times as long as its lags remember.
constexpr double kMemoriesNeeded = 5;
// This many rows give an autocorrelation to within 0.05.
constexpr int kSampledRows = 400;

// The share of the prior that is kept in reporting the lags: enough to steady a short segment.
constexpr double kKeptPrior = 0.1;
// The mean square of Dickey and Fuller's statistic: near a unit root, errors are this much larger.
constexpr double kUnitRootSpread = 3;

// One less the sum of the AR coefficients, and its variance.
struct Reversion {
  double rate;
  double variance;

  // Whether the pooled estimate of this many regimes rules out a unit root at 1%. Under one, each
  // regime's statistic has Dickey and Fuller's mean, and a deviation of about 0.8.
  bool is_clear(int regimes, bool trend) const {
    return rate > ((trend ? 2.2 : 1.5) * std::sqrt(regimes) + 1.9) * std::sqrt(variance);
  }
};

// Lags that are given have no variance.
double precision_of(const Reversion& reversion) { return 1 / std::max(reversion.variance, 1e-30); }

// Weighted means and centred sums of products of (time, regressors, first lag, value).
struct Moments {
  double weight;
  Vector mean;
  Matrix scatter;
};

Moments moments_of(const Design& design, const Statistics& statistics, double change) {
  const Series& series = design.series();
  const Terms& terms = design.terms();
  const int width = design.coefficients() + 1;
  const int regressors = static_cast<int>(series.regressors.cols());
  const int size = regressors + 3;
  // A term that the design lacks is read from its constant column, and so has no scatter.
  const auto column = [&](int j) {
    if (j == 0) return terms.trend ? 1 : 0;
    if (j <= regressors) return terms.first_lag() + terms.order + j - 1;
    if (j == size - 1) return width - 1;
    return terms.order > 0 ? terms.first_lag() : 0;
  };
  const auto sum = [&](int i, int j) {
    const int low = std::min(i, j);
    return statistics[1 + low * width - low * (low - 1) / 2 + std::abs(i - j)];
  };
  Moments result{total_weight(statistics), Vector::Zero(size), Matrix::Zero(size, size)};
  if (result.weight <= 0) return result;
  for (int j = 0; j < size; ++j) {
    result.mean[j] = sum(0, column(j)) / result.weight;
    for (int i = 0; i <= j; ++i) {
      result.scatter(i, j) = result.scatter(j, i) =
          sum(column(i), column(j)) - sum(0, column(i)) * result.mean[j];
    }
    result.scatter(j, j) = std::max(result.scatter(j, j), 0.0);
  }
  const double span = terms.trend ? series.position_at(series.size() - 1) : 0;
  result.mean[0] = terms.trend ? (result.mean[0] + 0.5) * span - change : 0;
  result.scatter.row(0) *= span;
  result.scatter.col(0) *= span;
  return result;
}

// The correlation of neighbouring rows in a sample from the start of the side.
template <typename Value>
double autocorrelation(const Design& design, const Side& side, Value value_at) {
  double weight = 0;
  double sum = 0;
  double squares = 0;
  double steps = 0;
  for (int t = side.begin + 1; t < std::min(side.end, side.begin + kSampledRows); ++t) {
    const double both = std::min(design.weight(t - 1), design.weight(t));
    const double earlier = value_at(t - 1);
    const double later = value_at(t);
    weight += 2 * both;
    sum += both * (earlier + later);
    squares += both * (square(earlier) + square(later));
    steps += both * square(later - earlier);
  }
  const double scatter = weight > 0 ? squares - square(sum) / weight : 0;
  return scatter > 0 ? std::clamp(1 - steps / scatter, -1.0, 1.0) : 0;
}

// Sets the long-run variance from an autoregression whose coefficients sum to `persistence`.
// Kendall's correction undoes the estimate's bias towards 0.
void set_long_run(SideReading& reading, double noise, double persistence, double variance) {
  const double bias = std::min((1 + 3 * persistence) / reading.noise_df, (1 - persistence) / 2);
  const double reversion = 1 - persistence - (variance > 0 ? bias : 0);
  reading.long_run = noise / square(reversion);
  reading.long_run_df = std::max(
      1 / (1 / reading.noise_df + 2 * variance / square(1 - persistence)), GaussGamma::kFewestDf);
}

// Lags of the value cannot describe autocorrelated errors about regressors, and the user may have
// ruled lags out. So the errors are looked at directly.
void allow_for_errors(SideReading& reading, const Design& design, const Side& side,
                      double error_variance) {
  const Series& series = design.series();
  const Vector& slopes = reading.terms.mean;
  const double rows = std::min<double>(reading.rows, kSampledRows);
  const double correlation = std::min(
      1 - 2 / (rows + 2), autocorrelation(design, side, [&](int t) {
        double error = series.value[t] - reading.mean -
                       slopes[0] * (series.position_at(t) - series.position_at(side.begin));
        for (int j = 1; j < slopes.size(); ++j) error -= slopes[j] * series.regressors(t, j - 1);
        return error;
      }));
  const double unexplained = 1 - square(correlation);
  const bool is_clear = correlation * std::sqrt(rows) > 2;
  if (is_clear && error_variance * unexplained > reading.long_run * square(1 - correlation)) {
    set_long_run(reading, error_variance * unexplained, correlation, unexplained / rows);
  }
}

// Least squares on time and the regressors, with variances that allow for autocorrelation.
void read_steady(SideReading& reading, const Regression& family, const Side& side,
                 const Moments& moments, double efficiency) {
  const Design& design = family.design;
  const int size = count_of(reading.term_means);
  // A ridge of one row keeps a term that hardly varies from moving the series by more than it
  // moves.
  Matrix scatter = moments.scatter.topLeftCorner(size, size);
  scatter.diagonal().array() += reading.noise / family.regime.scale().spread;
  // Rounding may have left terms that hardly vary more alike than any can be.
  while (scatter.ldlt().vectorD().minCoeff() < 0) scatter.diagonal() *= 2;
  const Matrix inverse = scatter.ldlt().solve(Matrix::Identity(size, size));
  const Vector cross = moments.scatter.col(size + 1).head(size);
  reading.terms.mean = inverse.lazyProduct(cross);
  const double squares = moments.scatter(size + 1, size + 1) - cross.dot(reading.terms.mean);
  const double errors = std::max(squares / std::max(reading.rows, 1.0), reading.noise);
  if (!side.is_spell && (design.terms().order == 0 || size > 1))
    allow_for_errors(reading, design, side, errors);

  const double correlation = (reading.long_run - errors) / (reading.long_run + errors);
  Vector deviation(size);
  deviation[0] = design.terms().trend ? std::sqrt(reading.long_run) : 0;
  for (int j = 1; j < size; ++j) {
    const double both = correlation * autocorrelation(design, side, [&](int t) {
                          return design.series().regressors(t, j - 1);
                        });
    deviation[j] = std::sqrt(errors * (1 + both) / (1 - both));
  }
  reading.terms.covariance =
      inverse.cwiseProduct(deviation.lazyProduct(deviation.transpose())) / efficiency;
  // The added rows make this exact for a single row, as well as for many.
  const double ends = std::max(std::sqrt(reading.long_run / reading.noise) - 1, 0.0) * 2;
  reading.mean_variance =
      reading.long_run / (efficiency * moments.weight * (1 + ends / reading.rows));
}

// The slope is the mean step. Steps follow an autoregression too, with one lag fewer.
void read_drifting(SideReading& reading, const Moments& moments, const Estimate& regression) {
  const int size = count_of(reading.term_means);
  double reversion = 1;
  for (int lag = 1; lag < reading.lags.mean.size(); ++lag)
    reversion += lag * reading.lags.mean[lag];
  const double rows = std::max(reading.rows, 1.0);
  reading.long_run = reading.noise / square(std::max(reversion, 1 / std::sqrt(rows)));
  reading.long_run_df = reading.noise_df;
  reading.terms = {Vector::Zero(size), Matrix::Zero(size, size)};
  reading.terms.mean[0] = moments.mean[size + 1] - moments.mean[size];
  reading.terms.covariance(0, 0) = reading.long_run / (moments.weight > 0 ? moments.weight : 1);
  reading.terms.mean.tail(size - 1) = regression.mean.tail(size - 1);
  reading.terms.covariance.bottomRightCorner(size - 1, size - 1) =
      regression.covariance.bottomRightCorner(size - 1, size - 1);
}

double noise_of(const GaussGamma& belief) {
  return 2 * belief.rate / std::min(belief.freedom(), 2 * belief.shape);
}

Estimate estimate_of(const GaussGamma& belief, double noise) {
  return {belief.mean, belief.whitening.transpose().lazyProduct(belief.whitening) * noise};
}

Reversion reversion_of(const Terms& terms, const GaussGamma& belief) {
  const auto lags = belief.whitening.middleCols(terms.first_lag(), terms.order);
  return {1 - belief.mean.segment(terms.first_lag(), terms.order).sum(),
          lags.rowwise().sum().squaredNorm() * noise_of(belief)};
}

// The posterior pulls the lags of all regimes together, which would understate their difference.
Estimate unshrunk_lags(const Regression& family, const Side& side, double noise) {
  const Terms& terms = family.design.terms();
  if (terms.order == 0) return {};
  const Statistics sums = side.regime.head(family.design.sums_size());
  const GaussGamma prior = family.regime.prior_for(sums);
  const GaussGamma weak(prior.mean, kKeptPrior * prior.precision, prior.shape, prior.rate);
  return estimate_of(weak.posterior(sums), noise).part(terms.first_lag(), terms.order);
}

// The sum over the lags of their coefficient times how far their mean is behind the values'. Over
// the reversion, it is what a gradual approach to the level has kept from the segment's mean.
double lag_shortfall(const Design& design, const Statistics& statistics, const Vector& ar) {
  const auto means =
      statistics.segment(1 + design.terms().first_lag(), ar.size()) / total_weight(statistics);
  return ar.sum() * design.level(statistics) - ar.dot(means);
}

}  // namespace

SideReading read_side(const Regression& family, const Side& side, const GaussGamma& belief,
                      double change) {
  const Design& design = family.design;
  const Terms& terms = design.terms();
  const Statistics statistics =
      side.is_spell ? side.regime : family.sums.range(side.begin, side.end);
  const Moments moments = moments_of(design, statistics, change);
  // Student's weights overstate a row's information on its mean, by (df + 3) / (df + 1).
  const double efficiency = 1 - 2 / (design.weighting().df + 3);

  SideReading reading;
  reading.rows = moments.weight > 0 ? row_count(statistics) : 0;
  reading.noise_df = belief.freedom();
  reading.noise = noise_of(belief);
  reading.mean = moments.mean[moments.mean.size() - 1];
  reading.term_means = moments.mean.head(moments.mean.size() - 2);
  reading.lags = unshrunk_lags(family, side, reading.noise / efficiency);

  const Reversion reversion = reversion_of(terms, belief);
  const bool settles = reversion.rate * side.rows() > kMemoriesNeeded;
  reading.drifts = reading.rows == 0 || side.drifts;
  if (reading.drifts) {
    read_drifting(reading, moments, estimate_of(belief, reading.noise / efficiency));
    reading.lags.covariance *= kUnitRootSpread;
    return reading;
  }
  set_long_run(reading, reading.noise, 1 - reversion.rate, reversion.variance);
  read_steady(reading, family, side, moments, efficiency);
  if (settles && design.coefficients() == 1 + terms.order) {
    reading.mean +=
        lag_shortfall(design, statistics, belief.mean.tail(terms.order)) / reversion.rate;
  }
  return reading;
}

// A persistent segment drifts unless it is seen to revert, alone or with all the others. If most of
// the series drifts, so does a segment that is too short to tell.
void Regression::mark_drift(std::vector<Side>& sides) const {
  const Terms& terms = design.terms();
  if (terms.order == 0) return;
  std::map<int, Reversion> regimes;
  double total = 0;
  double sum = 0;
  for (const Side& side : sides) {
    if (regimes.count(side.label) > 0) continue;
    const Reversion own = regimes[side.label] = reversion_of(terms, belief_of(side));
    total += precision_of(own);
    sum += precision_of(own) * own.rate;
  }
  const bool all_revert =
      Reversion{sum / total, 1 / total}.is_clear(count_of(regimes), terms.trend);
  const auto is_persistent = [&](const Side& side) {
    return 1 - regimes[side.label].rate > kPersistent;
  };
  const auto reverts = [&](const Side& side) {
    const Reversion& own = regimes[side.label];
    return own.rate * side.rows() > kMemoriesNeeded && (all_revert || own.is_clear(1, terms.trend));
  };
  int drifting = 0;
  for (Side& side : sides) {
    side.drifts = is_persistent(side) && !reverts(side);
    if (side.drifts) drifting += side.end - side.begin;
  }
  if (drifting <= design.rows() / 2) return;
  for (Side& side : sides) side.drifts = is_persistent(side) || !reverts(side);
}

}  // namespace vsbt
