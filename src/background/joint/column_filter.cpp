#include "background/joint/column_filter.h"

#include <utility>

namespace vsbt {
namespace {

// A transient ends when a step of a thousand deviations would leave a tenth of one.
constexpr double kSpent = 1e-4;
// The most that an autoregression's variance is taken to exceed that of its errors by.
constexpr double kWidestSpread = 1e4;

}  // namespace

// With noise 1 - s and steps of variance s^2, the gain settles at s and the errors at variance 1.
ColumnFilter::ColumnFilter(const Column& weight, double smoothing, Vector ar)
    : smoothing_(smoothing), ar_(std::move(ar)), precision_(weight) {
  const int rows = count_of(weight);
  while (first_ + 1 < rows && weight[first_] == 0) ++first_;
  if (smoothing > 0) {
    gain_ = (weight > 0).select(Column::Constant(rows, smoothing), 0);
    double doubt = 1 - smoothing + square(smoothing);
    for (int t = first_ + 1; t < rows; ++t) {
      if (weight[t] > 0 && doubt < smoothing * (1 + kSpent)) continue;
      if (weight[t] > 0) {
        const double variance = doubt + 1 - smoothing;
        gain_[t] = doubt / variance;
        precision_[t] /= variance;
        doubt *= 1 - gain_[t];
      }
      doubt += square(smoothing);
    }
  }
  if (ar_.size() > 0) follow_gaps();
}

// The doubt about a missing lag is carried on by the squared persistence.
void ColumnFilter::follow_gaps() {
  const double carried = std::min(std::max(square(ar_.sum()), ar_.squaredNorm()), 1.0);
  double doubt = std::min(1 / (1 - carried + 1 / kWidestSpread), kWidestSpread);
  for (int t = 0; t < precision_.size(); ++t) {
    const bool missing = precision_[t] == 0;
    if (doubt > 0) precision_[t] /= 1 + carried * doubt;
    doubt = missing ? 1 + carried * doubt : 0;
  }
}

Column ColumnFilter::baseline(const Column& values) const {
  Column level = Column::Zero(values.size() + 1);
  if (smoothing_ == 0) return level;
  double now = level[0] = values[first_];
  for (int t = 0; t < values.size(); ++t)
    level[t + 1] = now = (1 - gain_[t]) * now + gain_[t] * values[t];
  return level;
}

double ColumnFilter::lagged(const Column& departure, int t) const {
  double sum = 0;
  for (int lag = 1; lag <= ar_.size(); ++lag) sum += ar_[lag - 1] * departure[std::max(t - lag, 0)];
  return sum;
}

Column ColumnFilter::departures(const Column& values, const Column& level) const {
  Column departure =
      smoothing_ > 0 ? Column(values - baseline(values).head(values.size())) : values;
  const double reversion = 1 - ar_.sum();
  for (int t = 0; t < values.size(); ++t) {
    if (precision_[t] > 0) continue;
    const double own = level.size() > 0 ? level[t] : 0;
    departure[t] = t == 0 ? own : reversion * own + lagged(departure, t);
  }
  return departure;
}

Column ColumnFilter::predictions(const Column& values, const Column& level) const {
  Column prediction = baseline(values).head(values.size());
  if (ar_.size() == 0) return prediction;
  const Column departure = departures(values, level);
  if (level.size() > 0) prediction[0] += ar_.sum() * level[0];
  for (int t = 1; t < values.size(); ++t) prediction[t] += lagged(departure, t);
  return prediction;
}

Column ColumnFilter::transient(int cut) const {
  const int rows = count_of(precision_);
  const int order = count_of(ar_);
  if (cut <= first_) return {};
  // What the baseline and the lags have not yet learnt of the step.
  std::vector<double> unlearnt;
  std::vector<double> errors;
  double left = 1;
  for (int t = cut, lags_left = order + 1; t < rows && lags_left > 0; ++t) {
    const bool present = precision_[t] > 0;
    double lags = 0;
    for (int lag = 1; lag <= order; ++lag) {
      const int i = t - cut - lag;
      lags += ar_[lag - 1] * (i >= 0 ? unlearnt[i] : (smoothing_ > 0 ? 0 : -1));
    }
    const double own = smoothing_ > 0 ? left : 0;
    unlearnt.push_back(present ? own : lags);
    errors.push_back(present ? own - lags : 0);
    if (smoothing_ > 0) left *= 1 - gain_[t];
    if (present && (smoothing_ == 0 || left < kSpent)) --lags_left;
  }
  return Eigen::Map<Column>(errors.data(), count_of(errors));
}

Jump estimate_jump(const Column& transient, const Eigen::Ref<const Column>& error,
                   const Column& precision, int cut, int end) {
  const int length = std::min(count_of(transient), end - cut);
  const Column weighted = transient.head(length) * precision.segment(cut, length);
  const double information = (weighted * transient.head(length)).sum();
  if (information < kSpent) return {};
  return {(weighted * error.segment(cut, length)).sum() / information, 1 / information};
}

}  // namespace vsbt
