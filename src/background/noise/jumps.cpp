#include "background/noise/jumps.h"

#include <map>

#include "background/noise/first_weights.h"
#include "base/priors.h"
#include "search/window.h"

namespace vsbt {
namespace {

// The scale of the moves is read afresh in each block, from this many of them.
constexpr int kBlockRows = 256;
constexpr int kSampledMoves = 64;
constexpr int kSettlingRows = 3;
// Short of the customary threshold of strong evidence, a jump is not worth another fit.
constexpr double kLeastLogPrior = 3;

// A regime has shown its level once its rows span this many times its memory.
constexpr double kLeastReturns = 10;

double log_cauchy(double offset, double squared_width) {
  return std::log(squared_width) / 2 - std::log(kPi * (squared_width + square(offset)));
}

double later_steps_score(const Objective& objective, int first) {
  const Series& series = regression_of(objective).design.series();
  double score = 0;
  for (int t = first + 1;
       t < std::min(first + regression_of(objective).design.terms().order, series.size()); ++t) {
    if (!series.observed[t]) continue;
    score += log_cauchy(series.value[t] - series.value[t - 1],
                        regression_of(objective).regime.scale().noise);
  }
  return score;
}

double jump_score(const Objective& objective, int row) {
  const Column& value = regression_of(objective).design.series().value;
  return std::log(kJumpShare) +
         log_cauchy(value[row] - value[row - 1], regression_of(objective).regime.scale().spread) +
         later_steps_score(objective, row);
}

// The log density of the same rows, had the regime run through them.
double score_in_regime(const Design& design, const GaussGamma& regime, int row) {
  const double df = design.weighting().df;

  double score = 0;
  for (int t = row; t < row + design.terms().order; ++t) {
    if (!design.series().observed[t]) continue;
    const double precision = regime.noise_precision() * design.precision_at(t);
    const double squared = precision * square(design.residual(t, regime.mean));
    score += (std::log(precision) - kLogTwoPi) / 2 -
             (design.terms().student ? (df + 1) * std::log1p(squared / df) : squared) / 2;
  }
  return score;
}

bool stays_moved(const Column& value, int row) {
  const double move = value[row] - value[row - 1];
  for (int step = 1; step < kSettlingRows; ++step) {
    if ((value[row + step] - value[row - 1]) / move < 0.5) return false;
    if ((value[row] - value[row - 1 - step]) / move < 0.5) return false;
  }
  return true;
}

int segment_at(const Segments& segments, int row) {
  const auto ends_after = [](int t, const Segment& segment) { return t < segment.end; };
  return static_cast<int>(std::upper_bound(segments.begin(), segments.end() - 1, row, ends_after) -
                          segments.begin());
}

// The log density of a first value that is anywhere, with log density `anywhere`, or else in the
// steady state of its regime, whose level has been paid for already.
double or_in_regime(const Partition& partition, int row, double anywhere) {
  const Regression& family = regression_of(partition.objective());
  const Design& design = family.design;
  const Statistics& rows =
      partition.pools()[partition[segment_at(partition.segments(), row)].regime].statistics;
  const GaussGamma regime = family.regime.posterior(rows);
  const double persistence =
      regime.mean.segment(design.terms().first_lag(), design.terms().order).sum();
  if ((1 - std::abs(persistence)) * row_count(rows) < kLeastReturns) return anywhere;
  const Series& series = design.series();
  double drive = regime.mean[0] + series.regressors.row(row).dot(
                                      regime.mean.tail(series.regressors.cols()).transpose());
  if (design.terms().trend) drive += regime.mean[1] * series.time[row];
  const double variance = 1 / (regime.noise_precision() * (1 - square(persistence)));
  const double steady = -(kLogTwoPi + std::log(variance) +
                          square(series.value[row] - drive / (1 - persistence)) / variance) /
                        2;
  return log_add(anywhere, steady) - std::log(2);
}

}  // namespace

std::vector<int> abrupt_moves(const Series& series, Monitor& monitor) {
  const Column& value = series.value;
  const int end = series.size() - kSettlingRows + 1;
  std::vector<int> rows;
  std::vector<double> moves;
  for (int first = series.first + kSettlingRows, last = 0; first < end; first = last) {
    last = end - first < 2 * kBlockRows ? end : first + kBlockRows;
    moves.clear();
    for (int t = first; t < last; t += std::max((last - first) / kSampledMoves, 1)) {
      if (series.observed[t]) moves.push_back(series.squared_step(t));
    }
    if (moves.empty()) continue;
    const double least =
        kSpikeSquare * std::max(median_of(moves) / kMedianSquare, series.variance_floor);
    for (int t = first; t < last; ++t) {
      if (series.squared_step(t) > least && series.is_usable(t) && series.ties.is_edge(t) &&
          stays_moved(value, t)) {
        rows.push_back(t);
      }
    }
    monitor.tick(4 * kBlockRows);
  }
  return rows;
}

std::vector<CutPrior> propose_jumps(const Partition& partition, const std::vector<int>& rows) {
  const Objective& objective = partition.objective();
  const Design& design = regression_of(objective).design;
  // Without a jump, the move may have been given a short segment of its own.
  const int reach = objective.settings.min_length + design.terms().order;
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  std::vector<CutPrior> jumps;
  for (const int row : rows) {
    if (row < reach + design.series().first || row + reach > design.rows()) continue;
    const int before = segment_at(partition.segments(), row - reach - 1);
    int after = segment_at(partition.segments(), row + reach);
    // So may the rows after it, for as long as they can do without their lags.
    if (partition[after].begin == row && after + 1 < partition.size() &&
        partition.pools()[partition[after].regime].uses == 1 &&
        2 * partition[after].length() < partition[after + 1].length()) {
      ++after;
    }
    const double log_prior =
        jump_score(objective, row) -
        std::max(score_in_regime(design, regimes[partition[before].regime], row),
                 score_in_regime(design, regimes[partition[after].regime], row));
    const double cost = before == after ? -objective.structure.log_cut_odds(partition.size()) : 0;
    if (log_prior <= cost + kLeastLogPrior) continue;
    if (!jumps.empty() && row < jumps.back().row + reach) {
      if (log_prior <= jumps.back().amount) continue;
      jumps.pop_back();
    }
    jumps.push_back({row, std::min(log_prior, kHighestLogPrior)});
  }
  return jumps;
}

Segments cut_at_jumps(const Segments& segments, const std::vector<CutPrior>& jumps,
                      int min_length) {
  // The cuts, each with the regime that follows it.
  std::map<int, int> starts;
  for (const Segment& segment : segments) starts[segment.begin] = segment.regime;
  int unused = count_of(segments);
  for (const CutPrior& jump : jumps) {
    const auto first = starts.upper_bound(jump.row - min_length);
    const auto last = starts.lower_bound(jump.row + min_length);
    const int regime = std::prev(last)->second;
    starts.erase(first, last);
    const bool differs = regime != std::prev(last)->second;
    starts[jump.row] = differs ? regime : unused++;
  }
  Segments pieces;
  for (const auto& [begin, regime] : starts) {
    if (!pieces.empty()) pieces.back().end = begin;
    pieces.push_back({begin, segments.back().end, regime});
  }
  return pieces;
}

std::vector<CutPrior> jumps_at_cuts(const Partition& partition) {
  std::vector<CutPrior> kept;
  for (const CutPrior& jump : regression_of(partition.objective()).design.series().jumps) {
    if (partition[segment_at(partition.segments(), jump.row)].begin == jump.row)
      kept.push_back(jump);
  }
  return kept;
}

std::vector<int> find_placeholders(const Partition& partition) {
  const Objective& objective = partition.objective();
  const Design& design = regression_of(objective).design;
  const int order = design.terms().order;
  std::vector<int> found;
  for (int i = 1; order > 0 && i + 1 < partition.size(); ++i) {
    const Segment& segment = partition[i];
    if (objective.is_known(segment.begin)) continue;
    const int outer = partition[i - 1].regime;
    if (partition[i + 1].regime != outer || objective.log_prior_at(segment.end) > 0) continue;
    if (segment.length() <= order || (!found.empty() && found.back() == i - 1)) continue;
    const GaussGamma regime =
        regression_of(objective).regime.posterior(partition.pools()[outer].statistics);
    const double move = design.residual(segment.begin, regime.mean);
    if (regime.noise_precision() * square(move) <=
        kSpikeSquare * design.weighting().filtered.inflation_at(segment.begin))
      continue;
    // The gain of the outer regime with a jump in it, over the segment and its second cut.
    const Window window(partition, i, i);
    const double gain =
        window.gain_of_rows(outer, objective.table.range(segment.begin + order, segment.end)) +
        (objective.log_prior_at(segment.begin) > 0 ? 0 : jump_score(objective, segment.begin)) -
        window.gain_of_rows(segment.regime, window.statistics()) -
        objective.structure.log_cut_odds(partition.size() - 1);
    if (gain > 0) found.push_back(i);
  }
  return found;
}

double lag_rows_score(const Partition& partition) {
  const Objective& objective = partition.objective();
  const Regression& family = regression_of(objective);
  if (family.design.terms().order == 0) return 0;
  const Series& series = family.design.series();
  const DataScale& scale = family.regime.scale();
  const double first = log_cauchy(series.value[series.first] - scale.centre, scale.spread);
  double score =
      or_in_regime(partition, series.first, first) + later_steps_score(objective, series.first);
  for (const CutPrior& jump : series.jumps) {
    const double move =
        log_cauchy(series.value[jump.row] - series.value[jump.row - 1], scale.spread);
    // A partition wins each log prior back by cutting there.
    score += jump_score(objective, jump.row) - move + or_in_regime(partition, jump.row, move) -
             jump.amount;
  }
  return score;
}

}  // namespace vsbt
