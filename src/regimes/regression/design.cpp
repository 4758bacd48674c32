#include "regimes/regression/design.h"

#include <utility>

namespace vsbt {

Design::Design(std::shared_ptr<const Series> series, Terms terms, Weighting weighting)
    : series_(std::move(series)),
      terms_(terms),
      weighting_(std::move(weighting)),
      first_scored_(std::min(series_->first + terms.order, series_->size())),
      width_(terms.first_lag() + terms.order + static_cast<int>(series_->regressors.cols()) + 1),
      columns_(width_),
      row_(width_, 1) {
  ties = series_->ties;
}

void Design::accumulate(int begin, int end, Statistics& sum) const {
  // Dot products of a few rows cost more to set up than to do.
  if (width_ <= kNarrow && end - begin < kNarrowRows && series_->modes.size() == 0) {
    accumulate_narrow(std::max(begin, first_scored_), end, sum);
    return;
  }
  if (end - begin <= kFewRows && series_->modes.size() == 0) {
    for (int t = std::max(begin, first_scored_); t < end; ++t) accumulate_row(t, sum);
    return;
  }
  for (int t = std::max(begin, first_scored_); t < end; t += kChunk) {
    accumulate_chunk(t, std::min(kChunk, end - t), sum);
  }
}

void Design::residuals(int begin, const Vector& coefficients, Eigen::Ref<Column> out) const {
  const int length = count_of(out);
  int column = 1;
  out = series_->value.segment(begin, length) - coefficients[0];
  if (terms_.trend) out -= coefficients[column++] * series_->time.segment(begin, length);
  for (int lag = 1; lag <= terms_.order; ++lag) {
    out -= coefficients[column++] * lags().segment(begin - lag, length);
  }
  for (int j = 0; column < width_ - 1; ++j) {
    out -= coefficients[column++] * series_->regressors.col(j).segment(begin, length).array();
  }
  if (!weighting_.filtered.any_in(begin, begin + length)) return;
  for (int i = 0; i < length; ++i) {
    if (weighting_.filtered.has(begin + i)) out[i] -= shift_of_prediction(begin + i, coefficients);
  }
}

double Design::shift_of_prediction(int t, const Vector& coefficients) const {
  const auto shifts = shifts_at(t);
  return shifts.dot(coefficients.segment(terms_.first_lag(), shifts.size()));
}

void Design::accumulate_row(int t, Statistics& sum) const {
  double* row = row_.data();
  int column = 1;
  if (terms_.trend) row[column++] = series_->time[t];
  const double* past = lags().data() + t;
  for (int lag = 1; lag <= terms_.order; ++lag) row[column++] = past[-lag];
  for (int j = 0; column < width_ - 1; ++j) row[column++] = series_->regressors(t, j);
  row[column] = series_->value[t];
  if (weighting_.filtered.has(t))
    Vector::Map(row + terms_.first_lag(), shifts_at(t).size()) += shifts_at(t);
  double* out = sum.data();
  *out++ += series_->complete() ? 1 : series_->usable[t];
  const double own = weight(t);
  for (int j = 0; j < width_; ++j) {
    const double weighted = own * row[j];
    for (int i = j; i < width_; ++i) *out++ += weighted * row[i];
  }
}

void Design::point_columns_at(int begin, int length) const {
  int column = 1;
  if (terms_.trend) columns_[column++] = series_->time.data() + begin;
  for (int lag = 1; lag <= terms_.order; ++lag) columns_[column++] = lags().data() + begin - lag;
  for (int j = 0; column < width_ - 1; ++j) columns_[column++] = &series_->regressors(begin, j);
  columns_[column] = series_->value.data() + begin;
  if (!weighting_.filtered.any_in(begin, begin + length)) return;
  shifted_.resize(kChunk, terms_.order);
  for (int j = 0; j < terms_.order; ++j) {
    shifted_.col(j).head(length) = lags().segment(begin - j - 1, length);
    columns_[terms_.first_lag() + j] = &shifted_(0, j);
  }
  for (int i = 0; i < length; ++i) {
    if (weighting_.filtered.has(begin + i))
      shifted_.row(i).head(shifts_at(begin + i).size()) += shifts_at(begin + i);
  }
}

// One pass, with all the sums in registers, for a level and at most one other term.
void Design::accumulate_narrow(int begin, int end, Statistics& sum) const {
  if (begin >= end) return;
  point_columns_at(begin, end - begin);
  const double* term = columns_[1];
  const double* value = columns_[width_ - 1];
  double total = 0;
  double cross = 0;
  double terms = 0;
  double values = 0;
  double squared_terms = 0;
  double squared_values = 0;
  for (int i = 0; i < end - begin; ++i) {
    const double own = weight(begin + i);
    total += own;
    cross += own * term[i] * value[i];
    terms += own * term[i];
    values += own * value[i];
    squared_terms += own * term[i] * term[i];
    squared_values += own * value[i] * value[i];
  }
  sum[0] += series_->complete() ? end - begin : series_->usable.segment(begin, end - begin).sum();
  double* out = sum.data() + 1;
  if (width_ == kNarrow) {
    for (const double part : {total, terms, values, squared_terms, cross, squared_values})
      *out++ += part;
  } else {
    for (const double part : {total, values, squared_values}) *out++ += part;
  }
}

// Every column is a stretch of an existing array, so the sums are dot products made in place.
void Design::accumulate_chunk(int begin, int length, Statistics& sum) const {
  using Stretch = Eigen::Map<const Vector>;
  point_columns_at(begin, length);
  const auto stretch = [&](int j) { return Stretch(columns_[j], length); };

  sum[0] += series_->complete() ? length : series_->usable.segment(begin, length).sum();
  for (int k = 0; k < series_->modes.cols(); ++k)
    sum[sums_size() + k] += series_->modes.col(k).segment(begin, length).sum();
  double* out = sum.data() + 1;
  if (weighting_.weight.size() == 0) {
    *out++ += length;
    for (int i = 1; i < width_; ++i) *out++ += stretch(i).sum();
    for (int j = 1; j < width_; ++j) {
      for (int i = j; i < width_; ++i) *out++ += stretch(j).dot(stretch(i));
    }
    return;
  }
  const Stretch weight(weighting_.weight.data() + begin, length);
  if (series_->modes.size() > 0)
    sum[sums_size() - 1] +=
        weight.dot(series_->mode_offset_variance.segment(begin, length).matrix());
  *out++ += weight.sum();
  for (int i = 1; i < width_; ++i) *out++ += weight.dot(stretch(i));
  for (int j = 1; j < width_; ++j) {
    weighted_.head(length) = weight.cwiseProduct(stretch(j));
    for (int i = j; i < width_; ++i) *out++ += weighted_.head(length).dot(stretch(i));
  }
}

}  // namespace vsbt
