#include "background/season/first_look.h"

#include "background/season/period_guess.h"
#include "background/season/phases.h"
#include "background/season/season.h"
#include "background/season/seasonal_noise.h"
#include "background/season/timetable.h"

namespace vsbt {
namespace {

// A shorter cycle has so few harmonics that waves fit any pattern cheaply.
constexpr double kLeastTimetablePeriod = 20;
// Closed, open, a peak and a half day.
constexpr int kMostStates = 4;
// So many rows and cycles show what kind of season a long series has.
constexpr int kSampleRows = 8192;
constexpr int kSampleCycles = 8;
// A running mean of fewer rows takes much of the noise with it, and leaves an unsteady variance.
constexpr int kLeastRunningRows = 48;
// Student noise with this many degrees of freedom shrugs off spikes, and loses little without any.
constexpr double kDegrees = 8;
// The default `min_length`, less the blur of a period that is not whole.
constexpr double kShortestSegment = 2.5;

// The lag and the weights of each round come from the slopes of the one before, which start at 0.
constexpr int kFirstSlopeRounds = 3;

struct ScoredBackground {
  Background background;
  double score;
};

// A whole number of the longest cycle.
int running_rows(const Series& series, double longest) {
  return rows_in_cycle(series, longest * std::ceil(kLeastRunningRows / longest));
}

// The residuals of a running mean and one lag, with a running variance, so that changes in the
// level or the noise pass for little else.
Residuals rough_residuals(const Series& series, int width) {
  const int rows = series.size();
  const Column weight = weights_of(series);
  const Column rest = less_running_mean(series.value, weight, width);
  Column tame = weight.sqrt() * rest;
  const double limit = kDegrees * std::sqrt(robust_variance(tame.square()));
  tame = tame.min(limit).max(-limit);
  const double power = tame.square().sum();
  const double ar = power > 0 ? (tame.head(rows - 1) * tame.tail(rows - 1)).sum() / power : 0;
  Residuals residuals{{{0, rows, Vector::Constant(1, ar)}}, {}, weight};
  residuals.value = filtered(rest, residuals);
  residuals.precision.tail(rows - 1) *= present_rows(series).head(rows - 1);
  residuals.precision[0] = 0;
  const Column squares = residuals.precision * (residuals.value.square() + series.variance_floor);
  const Column clipped = squares.min(square(kDegrees) * robust_variance(squares));
  const Column variance =
      (clipped - less_running_mean(clipped, (squares > 0).cast<double>(), width))
          .max(1e-6 * clipped.mean() + 1e-100);
  residuals.precision /= variance.max(squares / square(kDegrees));
  return residuals;
}

// The log likelihood of such residuals under Student noise.
double rough_score(const Series& series, int width) {
  const Residuals residuals = rough_residuals(series, width);
  LogProduct precisions;
  LogProduct tails;
  for (int t = 0; t < series.size(); ++t) {
    const double precision = residuals.precision[t];
    if (precision == 0) continue;
    precisions.multiply(precision);
    tails.multiply(1 + precision * (square(residuals.value[t]) + series.variance_floor) / kDegrees);
  }
  return (precisions.log() - (kDegrees + 1) * tails.log()) / 2;
}

double score_of(const Background& background, const Series& series, int width) {
  double score = rough_score(background.applied_to(series), width);
  for (const SharedPart& part : background.parts) score -= part->cost();
  return score;
}

// Adds waves and seasonal noise to the parts of `background`.
Background with_waves(Background background, const Series& series, const Periods& periods,
                      bool keep_periods, Monitor& monitor) {
  background.parts.push_back(
      std::make_shared<Season>(background.applied_to(series), periods, keep_periods, monitor));
  background.parts.push_back(std::make_shared<SeasonalNoise>(series, periods));
  const int width = running_rows(series, periods.all().back());
  // The second round fits the waves under the weights that the first one found.
  for (int round = 0; round < 2; ++round) {
    background.refit(series, rough_residuals(background.applied_to(series), width), monitor);
    if (background.parts.back()->cost() == 0) break;
  }
  return background;
}

Series sample_of(const Series& series, double longest) {
  const double rows = std::max<double>(kSampleRows, kSampleCycles * longest) + series.first;
  return rows < series.size() ? series.slice(0, static_cast<int>(rows)) : series;
}

std::vector<Timetable> timetables_of(const Series& series, double period, Monitor& monitor) {
  const Column rest =
      less_running_mean(series.value, present_rows(series), rows_in_cycle(series, period));
  return Timetable::propose(series, rest, period, kMostStates, monitor);
}

}  // namespace

Background first_season(const Series& series, const Periods& periods, bool keep_periods,
                        Monitor& monitor) {
  const Series sample = sample_of(series, periods.all().back());
  const int width = running_rows(sample, periods.all().back());
  std::vector<Timetable> timetables;
  for (const double period : periods.given) {
    // Each slot needs two rows to show its noise.
    if (period < kLeastTimetablePeriod || 2 * period > sample.usable_rows()) continue;
    for (Timetable& each : timetables_of(sample, period, monitor))
      timetables.push_back(std::move(each));
  }
  if (timetables.empty()) return with_waves({}, series, periods, keep_periods, monitor);
  ScoredBackground best{with_waves({}, sample, periods, keep_periods, monitor), 0};
  best.score = score_of(best.background, sample, width);
  Background start;
  for (const Timetable& timetable : timetables) {
    const Background own{{std::make_shared<Timetable>(timetable)}};
    ScoredBackground look{with_waves(own, sample, periods, keep_periods, monitor), 0};
    look.score = score_of(look.background, sample, width);
    if (look.score <= best.score) continue;
    best = std::move(look);
    start = own;
  }
  if (sample.size() == series.size()) return best.background;
  return with_waves(start, series, periods, keep_periods, monitor);
}

Vector first_slopes(const Series& series, const Periods& periods, Monitor& monitor) {
  const RegressorCycles cycles(series, periods.all(), monitor);
  if (!cycles.any()) return {};
  const int width = running_rows(series, periods.all().back());
  const Column weight = weights_of(series);
  Waves waves = Season(series, periods, false, monitor).waves();
  Vector slopes = Vector::Zero(series.regressors.cols());
  for (int round = 0; round < kFirstSlopeRounds; ++round) {
    Series rest = series;
    rest.subtract(series.regressors.lazyProduct(slopes).array() + waves.sum(series));
    Residuals residuals = rough_residuals(rest, width);
    const auto filter = [&](const Column& column) {
      return filtered(less_running_mean(column, weight, width), residuals);
    };
    slopes += cycles.fit(waves, series, filter, residuals, monitor);
  }
  return slopes;
}

bool looks_like_regimes(const Series& series, double period, Monitor& monitor) {
  const Series sample = sample_of(series, period);
  const int width = running_rows(sample, period);
  double best = kImpossible;
  for (const Timetable& timetable : timetables_of(sample, period, monitor)) {
    if (!timetable.has_flat_stays(kShortestSegment)) continue;
    best = std::max(best, score_of({{std::make_shared<Timetable>(timetable)}}, sample, width));
  }
  if (best == kImpossible) return false;
  const Background waves{{std::make_shared<Season>(sample, Periods{{period}, {}}, false, monitor)}};
  // Two edges stand for a wave's phase. Naming them to the row costs more, which would favour the
  // wave where the shapes fit equally well.
  return best + 2 * std::log(period) > score_of(waves, sample, width);
}

}  // namespace vsbt
