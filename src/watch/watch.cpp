#include "watch/watch.h"

#include "watch/shiryaev_roberts.h"

namespace vsbt {

namespace {

// Rough arithmetic operations.
constexpr int kWorkOfCell = 5000;

Record describe_stances(const std::vector<Stance>& stances) {
  const auto each = [&](double Stance::*part) {
    return Record::each(stances, [&](const Stance& one) { return one.*part; });
  };
  return Record::of({{"level", each(&Stance::level)},
                     {"error", each(&Stance::error)},
                     {"slope", each(&Stance::slope)},
                     {"spread", each(&Stance::spread)},
                     {"rows", each(&Stance::rows)}});
}

Record describe_alarm(const Alarm& alarm) {
  return Record::of({{"index", alarm.row},
                     {"after", alarm.after},
                     {"column", from_one(alarm.column)},
                     {"aspect", alarm.aspect},
                     {"size", alarm.size},
                     {"before", describe_stances(alarm.before)},
                     {"now", describe_stances(alarm.now)}});
}

}  // namespace

Record watch_rows(const WatchPlan& plan, const Column& state, const WatchedRows& rows,
                  Monitor& monitor) {
  ShiryaevRoberts watch(plan);
  bool was_sound = true;
  if (count_of(state) > 0) {
    Archive saved(state);
    watch.keep(saved);
    Archive::require(saved.is_done());
    was_sound = saved.is_sound();
  }
  const int count = count_of(rows.elapsed);
  const int width = count_of(rows.columns);
  Matrix centre(count, width);
  Matrix variance(count, width);
  Matrix df(count, width);
  std::vector<Column> terms(width);
  for (int t = 0; t < count; ++t) {
    bool has_value = false;
    for (int c = 0; c < width; ++c) {
      const WatchedColumn& data = rows.columns[c];
      terms[c] = data.terms.row(t);
      const WatchedRow row{data.value[t], data.offset[t], data.size[t], rows.elapsed[t],
                           static_cast<int>(rows.absent[t])};
      const Prediction said = watch.column(c).advance(row, terms[c]);
      centre(t, c) = said.centre;
      variance(t, c) = said.variance;
      df(t, c) = said.df;
      has_value = has_value || !std::isnan(row.value);
    }
    // No change falls between rows of one time.
    if (has_value && rows.elapsed[t] > 0) watch.open_span(rows.before + t);
    for (int c = 0; c < width; ++c) watch.column(c).see(terms[c]);
    watch.settle(rows.before + t + 1, rows.is_replay);
    monitor.tick(static_cast<std::int64_t>(kWorkOfCell) * width);
  }
  Archive archive;
  watch.keep(archive);
  Record report;
  report["stance"] = describe_stances(watch.stances(&ColumnWatch::now));
  report["alert"] = watch.alert(rows.before + count);
  report["state"] = archive.numbers();
  report["was_sound"] = was_sound;
  report["centre"] = centre;
  report["variance"] = variance;
  report["df"] = df;
  report["alarms"] = Record::each(watch.alarms(), describe_alarm);
  return report;
}

}  // namespace vsbt
