#include "base/series.h"

#include <utility>

#include "base/large_pages.h"

namespace vsbt {

Series::Series(Column values, Column positions, Matrix covariates)
    : value(std::move(values)),
      position(std::move(positions)),
      ties(position),
      time(value.size()),
      regressors(std::move(covariates)),
      observed(value.size(), true) {
  const double span = position_at(size() - 1);
  prefer_large_pages(time.data(), size());
  for (int t = 0; t < size(); ++t) time[t] = (position_at(t) - span / 2) / span;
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
    has_gaps = has_gaps || (t > first && !observed[t]);
  }
}

void Series::forget_unusable() {
  if (complete()) return;
  for (int t = 0; t < size(); ++t) observed[t] = usable[t] > 0;
  has_gaps = false;
  fill_gaps();
}

Series Series::slice(int begin, int end) const {
  Series part;
  part.value = value.segment(begin, end - begin);
  part.time = time.segment(begin, end - begin);
  part.regressors = regressors.middleRows(begin, end - begin);
  part.observed.assign(observed.begin() + begin, observed.begin() + end);
  if (!complete()) part.usable = usable.segment(begin, end - begin);
  if (position.size() > 0) part.position = position.segment(begin, end - begin) - position[begin];
  if (clock.size() > 0) part.clock = clock.segment(begin, end - begin) - position_at(begin);
  part.ties = Ties(part.position);
  if (precision.size() > 0) part.precision = precision.segment(begin, end - begin);
  part.season_columns = season_columns;
  if (modes.size() > 0) {
    part.modes = modes.middleRows(begin, end - begin);
    part.mode_offset_variance = mode_offset_variance.segment(begin, end - begin);
  }
  part.variance_floor = variance_floor;
  part.known_noise = known_noise;
  part.fill_gaps();
  return part;
}

Column Series::row_weights() const {
  if (precision.size() == 0) return usable;
  return complete() ? precision : Column(usable * precision);
}

void Series::standardise(const Scale& to) {
  scale = to;
  // The difference of two finite numbers can overflow.
  if (std::abs(to.centre) > 1e290 || to.unit > 1e260) {
    value = value / to.unit - to.centre / to.unit;
  } else {
    value = (value - to.centre) / to.unit;
  }
  log_constant -= usable_rows() * std::log(to.unit);
}

void Series::subtract(const Column& offset) {
  if (offset.size() == 0) return;
  value -= offset;
  if (!complete()) fill_gaps();
}

void Series::weigh(const Column& weight) {
  if (weight.size() == 0) return;
  precision = precision.size() > 0 ? Column(precision * weight) : weight;
  log_constant += log_precision(weight);
}

double Series::log_precision(const Column& weight) const {
  LogProduct product;
  for (int t = 0; t < weight.size(); ++t) {
    if (is_usable(t)) product.multiply(weight[t]);
  }
  return product.log() / 2;
}

Series Series::with_jumps(std::vector<CutPrior> starts, int order) const {
  Series series = *this;
  series.jumps = std::move(starts);
  if (complete()) series.usable = Column::Ones(size());
  for (const CutPrior& jump : series.jumps) {
    series.usable.segment(jump.row, std::min(order, size() - jump.row)).setZero();
  }
  return series;
}

}  // namespace vsbt
