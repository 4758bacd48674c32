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
                     {"regime", from_one(alarm.regime)},
                     {"is_told", alarm.is_told},
                     {"before", describe_stances(alarm.before)},
                     {"now", describe_stances(alarm.now)}});
}

// A row for each of the series.
struct Predictions {
  Predictions(int rows, int columns)
      : centre(rows, columns), variance(rows, columns), df(rows, columns) {}

  void set(int t, int column, const Prediction& said) {
    centre(t, column) = said.centre;
    variance(t, column) = said.variance;
    df(t, column) = said.df;
  }
  Record describe() const {
    return Record::of({{"centre", centre}, {"variance", variance}, {"df", df}});
  }

  Matrix centre;
  Matrix variance;
  Matrix df;
};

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
  ChainFilter* chain = watch.chain();
  const int regimes = chain != nullptr ? count_of(chain->chances()) : 0;
  Predictions normal(count, width);
  std::vector<Predictions> of_regimes(width, {count, regimes});
  Matrix shares(count, regimes);
  std::vector<bool> is_in_chain(count);
  std::vector<Column> terms(width);
  for (int t = 0; t < count; ++t) {
    bool has_value = false;
    for (int c = 0; c < width; ++c) {
      const WatchedColumn& data = rows.columns[c];
      terms[c] = data.terms.row(t);
      const WatchedRow row{data.value[t], data.offset[t], data.size[t], rows.elapsed[t],
                           static_cast<int>(rows.absent[t])};
      normal.set(t, c, watch.column(c).advance(row, terms[c]));
      has_value = has_value || !std::isnan(row.value);
      if (chain == nullptr) continue;
      if (c == 0) chain->advance(row, rows.time[t]);
      chain->weigh(c, watch.column(c).scene_of_row(), row, terms[c],
                   data.drives.row(t).transpose());
      for (int k = 0; k < regimes; ++k) of_regimes[c].set(t, k, chain->column(c).said(k));
    }
    if (chain != nullptr) shares.row(t) = chain->chances().transpose();
    is_in_chain[t] = watch.is_in_chain();
    // No change falls between rows of one time.
    if (has_value && rows.elapsed[t] > 0) watch.open_span(rows.before + t);
    watch.see(terms, rows.before + t);
    watch.follow_chain(rows.before + t + 1, has_value, count_of(state) > 0);
    watch.settle(rows.before + t + 1, rows.is_replay);
    monitor.tick(static_cast<std::int64_t>(kWorkOfCell) * width);
  }
  if (chain != nullptr && count_of(state) == 0) chain->enter(plan.chain->present);
  Archive archive;
  watch.keep(archive);
  Record report = normal.describe();
  report["stance"] = describe_stances(watch.stances_now());
  report["alert"] = watch.alert(rows.before + count);
  report["state"] = archive.numbers();
  report["was_sound"] = was_sound;
  if (chain != nullptr) {
    report["is_in_chain"] = is_in_chain;
    report["regimes"]["share"] = shares;
    report["regimes"]["columns"] =
        Record::each(of_regimes, [](const Predictions& own) { return own.describe(); });
  }
  report["alarms"] = Record::each(watch.alarms(), describe_alarm);
  return report;
}

}  // namespace vsbt
