// Turns rows of the series into regression rows z = (1, time, lags, regressors, value) and into
// their sufficient statistics.
#ifndef VSBT_REGIMES_REGRESSION_DESIGN_H_
#define VSBT_REGIMES_REGRESSION_DESIGN_H_

#include <memory>

#include "base/series.h"
#include "regimes/statistics_table.h"

namespace vsbt {

// The statistics are the number of scored rows, then the lower triangle of sum(w z z') column by
// column, then under mixture noise the number of rows in each mode.
inline double total_weight(const Statistics& statistics) { return statistics[1]; }

struct Terms {
  int order = 0;
  bool trend = false;
  bool student = false;

  int first_lag() const { return trend ? 2 : 1; }
  bool is_level() const { return order == 0 && !trend; }
  bool operator==(const Terms& other) const {
    return order == other.order && trend == other.trend && student == other.student;
  }
};

// The rows that have a missing value among their lags. Each sees that value as the rows before it
// estimate it, and is predicted less well for it: see gap_filter.h.
struct FilteredRows {
  bool any_in(int begin, int end) const { return !before.empty() && before[end] > before[begin]; }
  bool has(int t) const { return any_in(t, t + 1); }
  double inflation_at(int t) const { return has(t) ? inflation[before[t]] : 1; }

  std::vector<int>
      before;        // How many of them precede each row, and the end. Empty: there are none.
  Matrix shifts;     // A column for each: its lags, less those in `Weighting::lags`.
  Column inflation;  // The factor on the variance of each, which is part of its weight.
};

// How much each row counts, and what later rows see of it.
struct Weighting {
  Column weight;             // Empty: every row counts 1.
  Column lags;               // The values with gaps and spikes filled in. Empty: the values.
  double df = kInfinity;     // Of Student noise.
  double outlier_share = 0;  // See student_shape.h.
  double log_constant = 0;   // The weights' own terms in the evidence.
  FilteredRows filtered;
};

class Design final : public RowSource {
 public:
  Design(std::shared_ptr<const Series> series, Terms terms, Weighting weighting);

  const Series& series() const { return *series_; }
  const std::shared_ptr<const Series>& shared_series() const { return series_; }
  const Terms& terms() const { return terms_; }
  const Weighting& weighting() const { return weighting_; }
  const Column& lags() const {
    return weighting_.lags.size() > 0 ? weighting_.lags : series_->value;
  }

  int rows() const override { return series_->size(); }
  // Earlier rows serve as lags only.
  int first_scored() const { return first_scored_; }
  int coefficients() const { return width_ - 1; }
  int sums_size() const { return 1 + width_ * (width_ + 1) / 2; }
  int statistics_size() const override {
    return sums_size() + static_cast<int>(series_->modes.cols());
  }

  double weight(int t) const {
    if (t < first_scored_) return 0;
    return weighting_.weight.size() > 0 ? weighting_.weight[t] : 1;
  }

  // The factor on the precision of a row's residual, without Student's weight.
  double precision_at(int t) const {
    return series_->precision_at(t) / weighting_.filtered.inflation_at(t);
  }
  bool filters_gaps() const { return terms_.order > 0 && series_->has_gaps; }

  // The weighted mean of the values behind `statistics`.
  double level(const Statistics& statistics) const {
    return total_weight(statistics) > 0 ? statistics[width_] / total_weight(statistics) : 0;
  }

  // The one-step prediction of a scored row.
  double predict(int t, const Vector& coefficients, const Column& lags) const {
    const double sum = predict_from(t, coefficients, lags);
    return weighting_.filtered.has(t) ? sum + shift_of_prediction(t, coefficients) : sum;
  }

  // The same if the row saw just these lags.
  double predict_from(int t, const Vector& coefficients, const Column& lags) const {
    double sum = coefficients[0];
    int column = 1;
    if (terms_.trend) sum += coefficients[column++] * series_->time[t];
    for (int lag = 1; lag <= terms_.order; ++lag) sum += coefficients[column++] * lags[t - lag];
    for (int j = 0; column < width_ - 1; ++j) {
      sum += coefficients[column++] * series_->regressors(t, j);
    }
    return sum;
  }

  double residual(int t, const Vector& coefficients) const {
    return series_->value[t] - predict(t, coefficients, lags());
  }

  // The same for the scored rows from `begin` on, as many as `out` holds.
  void residuals(int begin, const Vector& coefficients, Eigen::Ref<Column> out) const;

  void accumulate(int begin, int end, Statistics& sum) const override;

 private:
  static constexpr int kChunk = 128;
  static constexpr int kFewRows = 6;
  // So few columns are summed fastest in one pass, up to the length of a block of the table.
  static constexpr int kNarrow = 3;
  static constexpr int kNarrowRows = 32;

  // The filter may have had another order.
  auto shifts_at(int t) const {
    const FilteredRows& filtered = weighting_.filtered;
    return filtered.shifts.col(filtered.before[t])
        .head(std::min<Eigen::Index>(filtered.shifts.rows(), terms_.order));
  }
  double shift_of_prediction(int t, const Vector& coefficients) const;
  void point_columns_at(int begin, int length) const;
  void accumulate_narrow(int begin, int end, Statistics& sum) const;
  void accumulate_row(int t, Statistics& sum) const;
  void accumulate_chunk(int begin, int length, Statistics& sum) const;

  std::shared_ptr<const Series> series_;
  Terms terms_;
  Weighting weighting_;
  int first_scored_;
  int width_;
  mutable std::vector<const double*> columns_;
  mutable std::vector<double> row_;
  mutable Eigen::Matrix<double, kChunk, 1> weighted_;
  mutable Matrix shifted_;  // The lags of a chunk that has filtered rows.
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_DESIGN_H_
