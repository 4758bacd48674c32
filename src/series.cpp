#include "series.h"

#include <utility>

namespace vsbt {

Series::Series(Column values, Column times, Matrix covariates)
    : value(std::move(values)),
      time(std::move(times)),
      regressors(std::move(covariates)),
      observed(value.size(), true) {
  if (!value.hasNaN() && !regressors.hasNaN()) return;
  usable = Column::Ones(size());
  for (int t = 0; t < size(); ++t) {
    observed[t] = !std::isnan(value[t]);
    if (!observed[t] || regressors.row(t).hasNaN()) usable[t] = 0;
  }
  regressors = regressors.unaryExpr([](double x) { return std::isnan(x) ? 0.0 : x; });
  fill_gaps();
}

void Series::fill_gaps() {
  first = static_cast<int>(std::find(observed.begin(), observed.end(), true) - observed.begin());
  double last = first < size() ? value[first] : 0;
  for (int t = 0; t < size(); ++t) {
    if (observed[t]) last = value[t];
    value[t] = last;
  }
}

Series Series::slice(int begin, int end) const {
  Series part;
  part.value = value.segment(begin, end - begin);
  part.time = time.segment(begin, end - begin);
  part.regressors = regressors.middleRows(begin, end - begin);
  part.observed.assign(observed.begin() + begin, observed.begin() + end);
  if (!complete()) part.usable = usable.segment(begin, end - begin);
  part.variance_floor = variance_floor;
  part.fill_gaps();
  return part;
}

Series Series::minus(const Column& offset) const {
  Series rest = *this;
  rest.value -= offset;
  rest.fill_gaps();
  return rest;
}

// A value rounded to a step h has probability at most 1, so density at most 1 / h, which a normal
// density reaches at variance h^2 / (2 pi). Without that floor a chance run of ties would pass for
// a noiseless regime. Values that seldom flicker off the grid point beside them are quieter than
// that throughout, so the floor is at most h^2 times the share that do: 0 for a noise-free step.
double rounding_variance(const Series& series) {
  double step = kInfinity;
  double last_move = 0;
  int moves = 0;
  int ties = 0;
  int flickers = 0;
  for (int t = series.first + 1; t < series.size(); ++t) {
    if (!series.complete() && !series.observed[t]) continue;
    const double move = series.value[t] - series.value[t - 1];
    ++moves;
    ties += static_cast<int>(move == 0);
    flickers += static_cast<int>(move * last_move < 0);
    step = std::min(step, move == 0 ? kInfinity : std::abs(move));
    last_move = move;
  }
  if (ties == 0 || flickers == 0) return 0;
  return square(step) * std::min(1 / (2 * kPi), static_cast<double>(flickers) / moves);
}

double arithmetic_variance(const Series& series) {
  const int inner = std::max(series.size() - 2, 0);
  const auto squares = [&](int shift) { return series.value.segment(shift, inner).square(); };
  return 4 * kRelativeFloor * std::max(squares(0).min(squares(1)).min(squares(2)).sum(), 1.0);
}

}  // namespace vsbt
