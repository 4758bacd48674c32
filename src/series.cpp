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
    has_gaps = has_gaps || (t > first && !observed[t]);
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

Series Series::with_jumps(std::vector<Jump> starts, int order) const {
  Series series = *this;
  series.jumps = std::move(starts);
  if (complete()) series.usable = Column::Ones(size());
  for (const Jump& jump : series.jumps) {
    series.usable.segment(jump.row, std::min(order, size() - jump.row)).setZero();
  }
  return series;
}

double Series::stake_at(int cut) const {
  const auto before = [](const Jump& jump, int row) { return jump.row < row; };
  const auto jump = std::lower_bound(jumps.begin(), jumps.end(), cut, before);
  return jump != jumps.end() && jump->row == cut ? jump->stake : 0;
}

}  // namespace vsbt
