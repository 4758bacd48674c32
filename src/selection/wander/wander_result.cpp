#include "selection/wander/wander_result.h"

#include <Eigen/Cholesky>

namespace vsbt {
namespace {

// Where a wander keeps each coefficient, and where a regression does.
struct SlopeLayout {
  explicit SlopeLayout(const Wander& wander)
      : regressors(static_cast<int>(wander.series().regressors.cols())),
        order(wander.order()),
        trend(static_cast<int>(wander.trend())) {}

  int size() const { return regressors + order + trend; }
  int place_of(int slope) const {
    if (slope < regressors) return 1 + trend + order + slope;
    return slope < regressors + order ? 1 + trend + slope - regressors : 1;
  }

  int regressors;
  int order;
  int trend;
};

Column slope_column(const Wander& wander, int slope) {
  const SlopeLayout layout(wander);
  const Series& series = wander.series();
  if (slope < layout.regressors) return series.regressors.col(slope);
  const int lag = slope - layout.regressors + 1;
  if (lag > layout.order) return series.time;
  Column lagged = Column::Constant(series.size(), wander.lags()[0]);
  lagged.tail(series.size() - lag) = wander.lags().head(series.size() - lag);
  return lagged;
}

DriftState last_state(const LocalLevel& walk, int block) {
  return walk.forward(walk.block_begin(block), walk.block_end(block),
                      [](int /*t*/, const DriftState& /*state*/) {});
}

Column one_step_predictions(const WanderFit& fit) {
  const LocalLevel& walk = fit.wander.walk();
  const Series& series = fit.wander.series();
  // Everything but the walk: the other parts, the slope and the regressors.
  Column fitted = fit.background.expected_offset(*fit.series) + series.value - walk.value;
  walk.each_block([&](int begin, int end) {
    int unknowns = walk.curves() ? 2 : 1;
    walk.forward(begin, end, [&](int t, const Level& level) {
      fitted[t] = unknowns > 0 ? kNotANumber : series.scale.to_user(fitted[t] + level.mean);
      unknowns -= static_cast<int>(series.is_usable(t));
    });
  });
  return fitted;
}

// What the regressors add to each row, through the lags.
Column carried_regressors(const Wander& wander) {
  const SlopeLayout layout(wander);
  Column carried = Column::Zero(wander.series().size());
  for (int j = 0; j < layout.regressors; ++j)
    carried += wander.slopes()[j] * wander.series().regressors.col(j).array();
  for (int t = 0; layout.regressors > 0 && t < carried.size(); ++t) {
    for (int lag = 1; lag <= std::min(layout.order, t); ++lag)
      carried[t] += wander.slopes()[layout.regressors + lag - 1] * carried[t - lag];
  }
  return carried;
}

// A regime of noise has a level, and perhaps coefficients of its own for the regressors.
Vector own_slopes_of(const GaussGamma& noise, int regressors) {
  return noise.mean.size() > 1 ? Vector(noise.mean.tail(regressors)) : Vector::Zero(regressors);
}

Vector regression_mean(const Wander& wander, const GaussGamma& noise, double level) {
  const SlopeLayout layout(wander);
  Vector mean(1 + layout.size());
  mean[0] = level;
  for (int j = 0; j < layout.size(); ++j) mean[layout.place_of(j)] = wander.slopes()[j];
  mean.tail(layout.regressors) += own_slopes_of(noise, layout.regressors);
  return mean;
}

// A root of the covariance of the coefficients, with a row for each independent error. The walk
// has made up for any error of a slope, by as much as it would follow that slope's column.
Matrix state_root(const Wander& wander, const DriftState& last, const GaussGamma& noise) {
  const SlopeLayout layout(wander);
  const int size = layout.size();
  const int own = count_of(noise.mean) - 1;
  Matrix root = Matrix::Zero(size + 2 + (own > 0 ? own + 1 : 0), size + 2);
  root(0, 0) = std::sqrt(last.variance);
  if (last.variance > 0) root(0, size + 1) = last.covariance / root(0, 0);
  root(1, size + 1) = std::sqrt(std::max(last.slope_variance - square(root(0, size + 1)), 0.0));
  if (size == 0) return root;
  const Matrix of_slopes = wander.slope_covariance().llt().matrixU();
  LocalLevel follower = wander.walk();
  for (int j = 0; j < size; ++j) {
    follower.value = slope_column(wander, j);
    const DriftState followed = last_state(follower, count_of(follower.jumps));
    root.col(layout.place_of(j)).segment(2, size) = of_slopes.col(j);
    root.col(0).segment(2, size) -= followed.mean * of_slopes.col(j);
    root.col(size + 1).segment(2, size) -= followed.slope * of_slopes.col(j);
  }
  if (own > 0) {
    root.block(size + 2, size + 1 - own, own + 1, own) =
        noise.whitening.rightCols(own) / std::sqrt(noise.noise_precision());
  }
  return root;
}

double median_slope(const Column& path, const Series& series, const Segment& segment) {
  std::vector<double> slopes;
  for (int t = segment.begin + 1; t < segment.end; ++t) {
    const double elapsed = series.position_at(t) - series.position_at(t - 1);
    if (elapsed > 0 && series.observed[t]) slopes.push_back((path[t] - path[t - 1]) / elapsed);
  }
  if (slopes.empty()) return 0;
  const auto middle = slopes.begin() + count_of(slopes) / 2;
  std::nth_element(slopes.begin(), middle, slopes.end());
  return *middle;
}

// Each is where the baseline would be after the jumps so far, had it taken no random step.
std::vector<SegmentLine> lines_beneath(const Wander& wander, const Column& path,
                                       const Segments& segments) {
  const LocalLevel& walk = wander.walk();
  const Series& series = wander.series();
  SegmentLine line;
  line.drifts = true;
  if (wander.trend()) line.trend = wander.slopes().tail(1)[0] / (1 - wander.persistence());
  const auto detrended = [&](int t) { return path[t] - line.trend * series.time[t]; };
  std::vector<SegmentLine> lines;
  int block = 0;
  for (const Segment& segment : segments) {
    if (block <= count_of(walk.jumps) && segment.begin == walk.block_begin(block)) {
      line.level += detrended(segment.begin) - (block > 0 ? detrended(segment.begin - 1) : 0);
      if (walk.has_ar_state()) {
        const DriftState last = last_state(walk, block);
        line.level = last.mean - last.slope;
      }
      ++block;
    }
    line.first = path[segment.begin];
    line.last = path[segment.end - 1];
    if (wander.trend() || walk.curves()) line.slope = median_slope(path, series, segment);
    lines.push_back(line);
  }
  return lines;
}

// The baseline takes up part of the noise, and the lags add to it, alike in every segment.
double spread_about_path(const Wander& wander, const Column& path, const Segments& segments,
                         const std::vector<double>& precisions) {
  const Series& series = wander.series();
  const Column left = series.value - path - carried_regressors(wander);
  double squares = 0;
  for (int i = 0; i < count_of(segments); ++i) {
    for (int t = segments[i].begin; t < segments[i].end; ++t) {
      if (!series.is_usable(t)) continue;
      squares += square(left[t]) * precisions[i] * series.precision_at(t) *
                 (wander.student() ? wander.weighting().weight[t] : 1);
    }
  }
  return squares / std::max(series.usable_rows(), 1);
}

}  // namespace

Column baseline_path(const Wander& wander, const Column& smoothed) {
  const SlopeLayout layout(wander);
  Column path = wander.series().value - wander.walk().value + smoothed;
  for (int t = 0; layout.order > 0 && t < path.size(); ++t) {
    for (int lag = 1; lag <= std::min(layout.order, t); ++lag) {
      path[t] -=
          wander.slopes()[layout.regressors + lag - 1] * (wander.lags()[t - lag] - path[t - lag]);
    }
  }
  return layout.regressors > 0 ? Column(path - carried_regressors(wander)) : path;
}

Result wander_result(const WanderFit& fit, const Segments& segments,
                     const std::vector<int>& noise_regimes) {
  const Wander& wander = fit.wander;
  const LocalLevel& walk = wander.walk();
  const SlopeLayout layout(wander);
  const Regimes posteriors = fit.noise.partition.posteriors();
  const auto noise_of = [&](int segment) -> const RegressionRegime& {
    return static_cast<const RegressionRegime&>(*posteriors[noise_regimes[segment]]);
  };
  const Column smoothed = wander.smoothed();
  Result result;
  result.fitted = one_step_predictions(fit);
  result.path = baseline_path(wander, smoothed);
  result.lines = lines_beneath(wander, result.path, segments);
  result.jumps = walk.jumps;
  if (wander.student()) {
    result.df = wander.weighting().df;
    result.weights = wander.weighting().weight;
  }

  // A regime has the mean of the walk over its rows, or the level that an AR(1) state returns to,
  // and the noise of its first segment.
  std::vector<int> first(count_regimes(segments), -1);
  Eigen::ArrayX2d sums = Eigen::ArrayX2d::Zero(count_of(first), 2);
  std::vector<double> precisions;
  for (int i = 0; i < count_of(segments); ++i) {
    const Segment& segment = segments[i];
    if (first[segment.regime] < 0) first[segment.regime] = i;
    for (int t = segment.begin; t < segment.end; ++t) {
      const double weight = wander.series().is_usable(t) ? 1 : 1e-12;
      const double level = walk.has_ar_state() ? result.lines[i].level : smoothed[t];
      sums.row(segment.regime) += weight * Eigen::Array2d(level, 1);
    }
    precisions.push_back(noise_of(i).belief().noise_precision());
  }
  for (int regime = 0; regime < count_of(first); ++regime) {
    const RegressionRegime& noise = noise_of(std::max(first[regime], 0));
    Record& own = result.regimes.emplace_back(noise.describe());
    own["mean"] = regression_mean(wander, noise.belief(), sums(regime, 0) / sums(regime, 1));
    own["whitening"] = Record();
  }
  const double spread = spread_about_path(wander, result.path, segments, precisions);
  for (int i = 0; i < count_of(segments); ++i) {
    result.lines[i].regressors = own_slopes_of(noise_of(i).belief(), layout.regressors);
    result.lines[i].spread = spread * precisions[first[segments[i].regime]] / precisions[i];
  }

  const DriftState last = last_state(walk, count_of(walk.jumps));
  const RegressionRegime& noise = noise_of(count_of(segments) - 1);
  result.state = {walk.rows(), wander.lags().tail(layout.order)};
  if (last.known()) {
    Vector mean(layout.size() + 2);
    mean << regression_mean(wander, noise.belief(), last.mean), last.slope;
    Record& next = result.state.regimes.emplace_back(noise.describe());
    next["mean"] = mean;
    next["whitening"] =
        Matrix(state_root(wander, last, noise.belief()) * std::sqrt(precisions.back()));
    result.state.probability = {1};
  }
  result.drift = Record::of({{"motion", static_cast<int>(walk.motion)},
                             {"kept", walk.kept},
                             {"smoothing", walk.smoothing},
                             {"step", walk.step_size(walk.smoothing)},
                             {"is_slowest", wander.is_slowest()},
                             {"level_variance", last.variance},
                             {"carried", Vector(wander.slopes().head(layout.regressors))}});
  return result;
}

}  // namespace vsbt
