#include "background/part.h"

#include "base/large_pages.h"

namespace vsbt {

Series Background::applied_to(Series series) const {
  for (const SharedPart& part : parts) {
    series.subtract(part->offset(series));
    series.weigh(part->weight(series));
    part->annotate(series);
    series.log_constant -= part->cost();
  }
  return series;
}

Column Background::expected_offset(const Series& series) const {
  Column sum = long_column(Column::Zero(series.size()));
  for (const SharedPart& part : parts) {
    if (part->is_noise()) continue;
    const Column own = part->offset(series);
    if (own.size() > 0) sum += own;
  }
  return sum;
}

std::vector<double> Background::periods() const {
  Record terms;
  for (const SharedPart& part : parts) part->name(terms);
  const Column& periods = terms["season"].numbers();
  return {periods.data(), periods.data() + periods.size()};
}

void Background::refit(const Series& series, Residuals residuals, Monitor& monitor) {
  for (SharedPart& part : parts) part = part->refit(series, residuals, monitor);
}

}  // namespace vsbt
