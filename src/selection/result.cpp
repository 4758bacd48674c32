#include "selection/result.h"

#include <utility>

#include "background/noise/level_noise.h"

namespace vsbt {
namespace {

Record describe_lines(const std::vector<SegmentLine>& lines) {
  const auto column = [&lines](auto member) {
    return Record::each(lines, [member](const SegmentLine& line) { return line.*member; });
  };
  Matrix regressors(lines.size(), lines.front().regressors.size());
  std::vector<double> jumps(lines.size());
  for (int i = 0; i < count_of(lines); ++i) {
    regressors.row(i) = lines[i].regressors;
    if (i > 0) jumps[i] = lines[i].first - lines[i - 1].last;
  }
  return Record::of({{"level", column(&SegmentLine::level)},
                     {"trend", column(&SegmentLine::trend)},
                     {"regressors", regressors},
                     {"drifts", column(&SegmentLine::drifts)},
                     {"jump", jumps},
                     {"slope", column(&SegmentLine::slope)},
                     {"slope_variance", column(&SegmentLine::slope_variance)},
                     {"slope_df", column(&SegmentLine::slope_df)},
                     {"spread", column(&SegmentLine::spread)}});
}

void describe_background(const Series& series, const Background& background, Record& report) {
  const Scale& scale = series.scale;
  report["scale"] =
      Record::of({{"centre", scale.centre}, {"unit", scale.unit}, {"log", scale.log}});
  if (const NoiseLaw& law = series.noise_law; law.power > 0) {
    const Column sizes = level_noise_sizes(series, law);
    report["rows"]["level_noise"] = Column(sizes.head(series.size()));
    report["noise_law"] = Record::of({{"power", law.power},
                                      {"zero", law.zero},
                                      {"shift", law.shift},
                                      {"typical", law.typical},
                                      {"next_size", sizes[series.size()]}});
  }
  for (const SharedPart& part : background.parts) part->describe(series, report);
  if (background.stuck.empty()) return;
  report["stuck"] = Record::of(
      {{"start", Record::each(background.stuck, [](RowRange run) { return from_one(run.begin); })},
       {"end", Record::each(background.stuck, [](RowRange run) { return run.end; })}});
}

}  // namespace

Record describe(Result result, const Series& series, const Background& background) {
  Record report = Record::of({{"df", result.df}, {"jumps", result.jumps}});
  report["regimes"] = std::move(result.regimes);
  report["lines"] = describe_lines(result.lines);
  report["state"] = Record::of({{"row", result.state.row},
                                {"lags", result.state.lags},
                                {"regimes", result.state.regimes},
                                {"probability", result.state.probability}});
  report["season"]["regime_periods"] = result.regime_periods;
  if (!(result.drift == Record())) report["drift"] = std::move(result.drift);
  if (!result.blends.empty()) report["blends"] = result.blends;
  const auto add_rows = [&report](const char* name, Column& rows) {
    if (rows.size() > 0) report["rows"][name] = std::move(rows);
  };
  add_rows("fitted", result.fitted);
  add_rows("weights", result.weights);
  add_rows("path", result.path);
  add_rows("lean", result.lean);
  describe_background(series, background, report);
  return report;
}

}  // namespace vsbt
