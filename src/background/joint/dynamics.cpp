#include "background/joint/dynamics.h"

#include <Eigen/Cholesky>
#include <utility>

#include "background/joint/column_filter.h"
#include "background/season/period_guess.h"

namespace vsbt {
namespace {

constexpr int kHighestOrder = 8;
// Prior odds of one to four on wandering, spread over about five speeds.
constexpr double kWanderCost = 3;
// The ratio of the speeds that are tried first.
constexpr double kSpeedStep = 3;
// Imaginary moves of the usual size that steady the loudness of a short regime.
constexpr double kSteadyingRows = 10;

constexpr int kLongColumn = 16384;

Column sum_by_regime(const Column& terms, const Segments& segments) {
  Column sums = Column::Zero(count_regimes(segments));
  for (const Segment& segment : segments)
    sums[segment.regime] += terms.segment(segment.begin, segment.length()).sum();
  return sums;
}

Column loudness_of(const ColumnData& data, const Segments& segments) {
  const int moves = count_of(data.value) - 1;
  Column pairs = Column::Zero(moves + 1);
  pairs.tail(moves) = data.weight.tail(moves).min(data.weight.head(moves));
  for (const Segment& segment : segments) pairs[segment.begin] = 0;
  Column squares = pairs;
  squares.tail(moves) *= (data.value.tail(moves) - data.value.head(moves)).square();
  const Column sums = sum_by_regime(squares, segments);
  const Column counts = sum_by_regime((pairs > 0).cast<double>(), segments);
  if (sums.sum() <= 0) return Column::Ones(sums.size());
  return (sums * counts.sum() / sums.sum() + kSteadyingRows) / (counts + kSteadyingRows);
}

// What levels with these errors cost, under a normal prior as wide as they suggest.
double cost_of_levels(const Column& levels, const Column& weights, double variance) {
  const Column error = variance / weights.max(1e-9);
  const Column squares =
      (levels - (levels * weights).sum() / std::max(weights.sum(), 1e-9)).square();
  const Column present = (weights > 0).cast<double>();
  const double spread =
      std::max((present * (squares - error)).sum() / std::max(present.sum(), 1.0), 0.0);
  return (present * ((1 + spread / error).log() + squares / (spread + error))).sum() / 2;
}

// Whether sums over stretches of any length spread more than those of independent errors would.
bool hints_at_drift(const Dynamics& fit, const Column& precision) {
  if (fit.persists()) return true;
  Column sums = fit.residual * precision.sqrt() * (1 - fit.lags.ar.sum());
  const double variance = fit.variance * static_cast<double>((precision > 0).count());
  // A long column is tested at more lengths, and a drift that matters in it is plainer.
  const double errors = count_of(sums) > kLongColumn ? 4 : 2;
  for (int count = count_of(sums) / 2; count >= 2; count /= 2) {
    for (Eigen::Index i = 0; i < count; ++i) sums[i] = sums[2 * i] + sums[2 * i + 1];
    if (sums.head(count).square().sum() > variance * (1 + errors * std::sqrt(2.0 / count)))
      return true;
  }
  return false;
}

class Chooser {
 public:
  Chooser(const ColumnData& data, const Segments& segments, const Settings& settings)
      : data_(data),
        segments_(segments),
        settings_(settings),
        present_((data.weight > 0).cast<double>()),
        rows_(std::max(present_.sum(), 1.0)),
        loudness_(loudness_of(data, segments)),
        weight_(data.weight / by_row(loudness_, segments)) {}

  Dynamics choose_at(double speed) {
    try_speed(speed);
    return std::move(best_);
  }

  Dynamics choose() {
    const bool may_rest = allows(settings_.wander, false);
    if (may_rest) try_speed(0);
    const double steady_score = best_.score;
    if (allows(settings_.wander, true) && (!may_rest || hints_at_drift(best_, weight_)))
      try_wandering();
    best_.steady_score = steady_score;
    best_.plain_score = plain_score_;
    return std::move(best_);
  }

 private:
  void try_wandering() {
    const double slowest = slowest_speed(rows_, segments_);
    for (double speed = 1; speed == 1 || speed > slowest; speed /= kSpeedStep) try_speed(speed);
    const double found = best_.smoothing;
    if (found > 0) try_speed(found / std::sqrt(kSpeedStep));
    if (found > 0 && found < 1) try_speed(found * std::sqrt(kSpeedStep));
  }

  // The value and the design, less the regimes' levels or a baseline with its steps.
  struct Reduced {
    Matrix columns;
    Column precision;
    Matrix levels;  // Regimes by columns.
    double cost = 0;
    int fitted = 0;
  };

  // When changes are given, the terms are those of a whole fit, which a column need not all have.
  bool allows(const std::optional<bool>& setting, bool choice) const {
    return setting.value_or(choice) == choice || (settings_.only_known && !choice);
  }

  void remove_levels(Reduced& reduced) const {
    const Column weights = sum_by_regime(reduced.precision, segments_).max(1e-100);
    for (int i = 0; i < reduced.columns.cols(); ++i) {
      auto column = reduced.columns.col(i).array();
      reduced.levels.col(i) = sum_by_regime(reduced.precision * column, segments_) / weights;
      column = present_ * (column - by_row(reduced.levels.col(i), segments_));
    }
    reduced.fitted = count_of(weights);
  }

  void remove_baseline(const ColumnFilter& filter, Reduced& reduced) const {
    for (int i = 0; i < reduced.columns.cols(); ++i)
      reduced.columns.col(i) = filter.departures(reduced.columns.col(i));
    if (segments_.size() == 1) return;
    // The first column is the errors only once the regressors' part is out of it.
    const Vector slopes = regress(reduced, static_cast<int>(reduced.columns.cols()) - 2).slopes;
    Column error = residual_of(reduced, slopes);
    const double variance =
        std::max(robust_variance(error.square() * reduced.precision), data_.least_variance);
    for (int k = 1; k < count_of(segments_); ++k) {
      const int cut = segments_[k].begin;
      const Column transient = filter.transient(cut);
      const auto estimate = [&](const Eigen::Ref<const Column>& from) {
        return estimate_jump(transient, from, reduced.precision, cut, segments_[k].end);
      };
      const Jump jump = estimate(error);
      // The column is as likely to jump here as not.
      const double cost = jump.cost(variance) + std::log(2);
      if (jump.clarity(variance) / 2 <= cost) continue;
      reduced.cost += cost;
      error.segment(cut, transient.size()) -= jump.size * transient;
      for (int i = 0; i < reduced.columns.cols(); ++i) {
        auto column = reduced.columns.col(i).array();
        column.segment(cut, transient.size()) -= estimate(column).size * transient;
      }
    }
  }

  static Column residual_of(const Reduced& reduced, const Vector& slopes) {
    Column residual = reduced.columns.col(0);
    for (int i = 0; i < slopes.size(); ++i) {
      if (slopes[i] != 0) residual -= slopes[i] * reduced.columns.col(i + 1).array();
    }
    return residual;
  }

  // On the first `terms` columns of the design. The variances are in units of the noise's.
  Dynamics regress(const Reduced& reduced, int terms) const {
    Dynamics fit;
    fit.slopes = Vector::Zero(data_.design.cols());
    fit.slope_variances = Column::Zero(data_.design.cols());
    if (terms == 0) return fit;
    Matrix scatter(terms, terms + 1);
    for (int i = 0; i < terms; ++i) {
      const Vector weighted = reduced.columns.col(i + 1).array() * reduced.precision;
      for (int j = 0; j <= terms; ++j) scatter(i, j) = weighted.dot(reduced.columns.col(j));
    }
    // The design is standardised, so this ridge only settles terms that the rows say nothing about.
    const Matrix identity = Matrix::Identity(terms, terms);
    const Matrix inverse =
        (scatter.rightCols(terms) + 1e-10 * rows_ * identity).llt().solve(identity);
    fit.slopes.head(terms) = inverse.lazyProduct(scatter.col(0));
    fit.slope_variances.head(terms) = inverse.diagonal();
    return fit;
  }

  void try_speed(double smoothing) {
    const ColumnFilter filter(weight_, smoothing, {});
    const int terms = static_cast<int>(data_.design.cols());
    Reduced reduced{Matrix(count_of(weight_), terms + 1), filter.precision(),
                    Matrix::Zero(loudness_.size(), terms + 1)};
    reduced.columns << data_.value.matrix(), data_.design;
    if (smoothing > 0) {
      remove_baseline(filter, reduced);
    } else {
      remove_levels(reduced);
    }
    LogProduct precisions;
    for (int t = 0; t < present_.size(); ++t) {
      if (present_[t] > 0) precisions.multiply(reduced.precision[t]);
    }
    reduced.cost -= precisions.log() / 2;
    for (const bool trend : {false, true}) {
      if (!allows(settings_.trend, trend)) continue;
      Dynamics fit = regress(reduced, terms - 1 + static_cast<int>(trend));
      // A slope within one error of 0 cannot pay for itself.
      const double explained = trend ? square(fit.slopes[terms - 1]) : kInfinity;
      if (!settings_.trend && explained < fit.slope_variances[terms - 1] * best_.variance) continue;
      fit.smoothing = smoothing;
      fit.trend = trend;
      assess(reduced, fit);
      if (fit.score > best_.score) best_ = std::move(fit);
    }
  }

  void assess(const Reduced& reduced, Dynamics& fit) {
    const int terms = count_of(fit.slopes) - 1 + static_cast<int>(fit.trend);
    fit.residual = residual_of(reduced, fit.slopes);
    const Column standard = fit.residual * reduced.precision.sqrt();
    const int lowest = settings_.only_known ? 0 : settings_.order.value_or(0);
    // Ten rows for each lag.
    const int highest =
        settings_.order.value_or(std::min(kHighestOrder, static_cast<int>(rows_) / 10));
    const double spread = standard.square().sum() / rows_;
    const bool is_flat = spread <= data_.least_variance;
    fit.lags = fit_autoregression(is_flat ? Column(0 * standard) : standard, present_,
                                  reduced.fitted + terms, lowest, highest);
    fit.variance = std::max(spread * fit.lags.variance_ratio, data_.least_variance);
    const double long_run = fit.variance / square(1 - fit.lags.ar.sum());
    fit.slope_variances *= long_run;
    fit.loudness = loudness_;
    fit.levels = reduced.levels.col(0) - reduced.levels.rightCols(fit.slopes.size()) * fit.slopes;
    fit.cost = fit.lags.cost + (fit.trend ? std::log(2) : 0) +
               (fit.wanders() ? kWanderCost : std::log(rows_) / 2);
    for (int i = 0; i < terms; ++i)
      fit.cost += std::log(rows_ + square(fit.slopes[i]) / fit.slope_variances[i]) / 2;
    fit.score = -rows_ * std::log(fit.variance) / 2 - fit.cost - reduced.cost;
    if (fit.wanders()) return;
    fit.score -= cost_of_levels(fit.levels, sum_by_regime(weight_, segments_), long_run);
    if (!fit.trend)
      plain_score_ = fit.score + fit.lags.cost + rows_ * std::log(fit.lags.variance_ratio) / 2;
  }

  const ColumnData& data_;
  const Segments& segments_;
  const Settings& settings_;
  Column present_;
  double rows_;
  Column loudness_;
  Column weight_;
  Dynamics best_;
  double plain_score_ = -kInfinity;
};

}  // namespace

Column by_row(const Column& entries, const Segments& segments) {
  Column rows(segments.back().end);
  for (const Segment& segment : segments)
    rows.segment(segment.begin, segment.length()).fill(entries[segment.regime]);
  return rows;
}

double slowest_speed(double rows, const Segments& segments) {
  return std::max(2.0, count_of(segments) / kSpeedStep) / rows;
}

Dynamics choose_dynamics(const ColumnData& data, const Segments& segments, const Settings& settings,
                         std::optional<double> speed) {
  Chooser chooser(data, segments, settings);
  return speed ? chooser.choose_at(*speed) : chooser.choose();
}

}  // namespace vsbt
