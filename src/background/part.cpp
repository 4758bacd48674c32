#include "background/part.h"

#include "base/large_pages.h"

namespace vsbt {
namespace {

// The offset or the weight of `part`, with the value that does nothing in the stuck rows.
Column where_it_acts(const Part& part, Column entries, double idle,
                     const std::vector<RowRange>& stuck) {
  if (!part.is_seasonal() || entries.size() == 0) return entries;
  for (const RowRange& run : stuck) entries.segment(run.begin, run.end - run.begin).fill(idle);
  return entries;
}

}  // namespace

Series Background::applied_to(Series series) const {
  for (const SharedPart& part : parts) {
    series.subtract(where_it_acts(*part, part->offset(series), 0, stuck));
    series.weigh(where_it_acts(*part, part->weight(series), 1, stuck));
    part->annotate(series);
    series.log_constant -= part->cost();
  }
  return series;
}

Column Background::expected_offset(const Series& series) const {
  Column sum = long_column(Column::Zero(series.size()));
  for (const SharedPart& part : parts) {
    if (part->is_noise()) continue;
    const Column own = where_it_acts(*part, part->offset(series), 0, stuck);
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
  for (SharedPart& part : parts) {
    if (stuck.empty() || !part->is_seasonal()) {
      part = part->refit(series, residuals, monitor);
      continue;
    }
    const Residuals before = residuals;
    residuals.precision = where_it_acts(*part, before.precision, 0, stuck);
    part = part->refit(series, residuals, monitor);
    for (const RowRange& run : stuck) {
      const int length = run.end - run.begin;
      residuals.value.segment(run.begin, length) = before.value.segment(run.begin, length);
      residuals.precision.segment(run.begin, length) = before.precision.segment(run.begin, length);
    }
  }
}

}  // namespace vsbt
