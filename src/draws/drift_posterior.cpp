#include "draws/drift_posterior.h"

#include <Eigen/Cholesky>

namespace vsbt {
namespace {

// Only a block as short as a burst can take the link of counts far from the fitted one.
constexpr int kLongestBurst = 32;
constexpr int kMostSettlingSteps = 25;
constexpr double kSettledMove = 0.02;

}  // namespace

DriftPosterior::DriftPosterior(const WorkingModel& model, const FittedDrift& drift)
    : model_(model),
      drift_(drift),
      fitted_edges_(block_edges(fitted_segments(model))),
      guess_(model.path - drift.line),
      working_(model.rows()),
      filtered_(model.rows()),
      mean_(model.rows()),
      variance_(model.rows()) {
  const auto read_rows = [this] {
    for (int t = 0; t < model_.rows(); ++t) working_[t] = model_.working(t, guess_[t]);
  };
  read_rows();
  set_priors();
  for (int i = 1; model.is_counted() && i < count_of(fitted_edges_); ++i)
    settle(fitted_edges_[i - 1], fitted_edges_[i], guess_);
  if (model.is_counted()) read_rows();
  find_loadings();
  base_ = drift.line;
  if (!drift.is_path_reported) return;
  marginals(fitted_segments(model), {});
  base_ = model.path - mean_;
}

// A level is as free as the series is wide, and a slope as its steps are large.
void DriftPosterior::set_priors() {
  Eigen::Array3d sums(1e-300, 0, 0);
  for (int t = 0, last = -1; t < model_.rows(); ++t) {
    if (working_[t].weight <= 0) continue;
    const auto value = [this](int row) {
      return model_.is_counted() ? guess_[row] : working_[row].value;
    };
    const double elapsed = last < 0 ? 0 : model_.position[t] - model_.position[last];
    sums +=
        Eigen::Array3d(1, value(t), elapsed > 0 ? square((value(t) - value(last)) / elapsed) : 0);
    last = t;
  }
  prior_ = {{sums[1] / sums[0], model_.spread}};
  if (drift_.curves()) prior_.slope_variance = 4 * sums[2] / sums[0] + drift_.step.maxCoeff();
  if (drift_.has_ar_state()) {
    prior_.covariance = prior_.slope_variance = drift_.step.mean() / (1 - square(drift_.kept));
    prior_.variance += prior_.slope_variance;
  }
}

// The drift makes up for an error in a coefficient by as much as it would follow that term.
void DriftPosterior::find_loadings() {
  const Matrix& terms = model_.terms;
  const auto size = static_cast<int>(terms.cols());
  loadings_.resize(model_.rows(), size);
  if (size == 0) return;
  Matrix information = Matrix::Identity(size, size) / model_.spread;
  const double level = std::exchange(prior_.mean, 0);
  for (int j = 0; j < size; ++j) {
    for (int i = 1; i < count_of(fitted_edges_); ++i) {
      filter(fitted_edges_[i - 1], fitted_edges_[i], [&](int t) {
        return WorkingValue{terms(t, j), working_[t].weight};
      });
      smooth(fitted_edges_[i - 1], fitted_edges_[i]);
    }
    Vector left(model_.rows());
    for (int t = 0; t < left.size(); ++t) left[t] = working_[t].weight * (terms(t, j) - mean_[t]);
    for (int i = 0; i < size; ++i) information(i, j) += terms.col(i).dot(left);
    // The trend is itself a part of the baseline.
    if (j == 0 && model_.trend) mean_ -= terms.col(0).array();
    add_lags(mean_, 0);
    loadings_.col(j) = mean_;
  }
  prior_.mean = level;
  information.diagonal() *= 1 + 1e-10;
  const Matrix root = information.llt().matrixL();
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < j; ++i) loadings_.col(j) -= root(j, i) * loadings_.col(i);
    loadings_.col(j) /= root(j, j);
  }
}

std::vector<int> DriftPosterior::block_edges(const DrawnSegments& segments) const {
  std::vector<int> edges;
  for (const DrawnSegment& segment : segments) {
    if (segment.begin == 0 || model_.changes.jumps[segment.change] > 0)
      edges.push_back(segment.begin);
  }
  edges.push_back(model_.rows());
  return edges;
}

void DriftPosterior::move_into(int t, DriftState& state) const {
  const double elapsed = model_.position[t] - model_.position[t - 1];
  drift_.move(state, elapsed, drift_.step[t] * (drift_.has_ar_state() ? 1 : elapsed));
}

template <typename Read>
void DriftPosterior::filter(int begin, int end, Read read) {
  DriftState state = prior_;
  for (int t = begin; t < end; ++t) {
    if (t > begin) move_into(t, state);
    const WorkingValue row = read(t);
    if (row.weight > 0) state.observe(row.value, 1 / row.weight);
    filtered_[t] = state;
  }
}

DriftPosterior::BackStep DriftPosterior::back_step(int t, bool is_last) const {
  const DriftState& now = filtered_[t];
  BackStep step{{now.mean, now.slope}, {}, Eigen::Matrix2d::Zero(), {0, 0}};
  step.covariance << now.variance, now.covariance, now.covariance, now.slope_variance;
  if (is_last) return step;
  DriftState next = now;
  move_into(t + 1, next);
  step.expected << next.mean, next.slope;
  if (drift_.motion == Motion::kWalk) {
    step.gain(0, 0) = now.variance / next.variance;
    step.covariance(0, 0) *= 1 - step.gain(0, 0);
    return step;
  }
  Eigen::Matrix2d transition;
  transition << 1, drift_.lever(model_.position[t + 1] - model_.position[t]), 0, drift_.kept;
  Eigen::Matrix2d adjugate;
  adjugate << next.slope_variance, -next.covariance, -next.covariance, next.variance;
  const double product = next.variance * next.slope_variance;
  const Eigen::Matrix2d cross = transition * step.covariance;
  step.gain = cross.transpose() * adjugate *
              (1 / std::max(product - square(next.covariance), 1e-15 * product));
  step.covariance -= step.gain * cross;
  return step;
}

// From `filtered_` to `mean_` and `variance_`.
void DriftPosterior::smooth(int begin, int end) {
  smoothed_edges_.clear();
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();
  Eigen::Matrix2d covariance = Eigen::Matrix2d::Zero();
  for (int t = end - 1; t >= begin; --t) {
    const BackStep step = back_step(t, t == end - 1);
    mean = step.mean + step.gain * (mean - step.expected);
    covariance = step.covariance + step.gain * covariance * step.gain.transpose();
    mean_[t] = mean[0];
    variance_[t] = covariance(0, 0);
  }
}

// Fisher scoring, from this guess of the link of rows [begin, end).
void DriftPosterior::settle(int begin, int end, Column& guess) {
  for (int step = 0; step < kMostSettlingSteps; ++step) {
    filter(begin, end, [&](int t) { return model_.working(t, guess[t]); });
    smooth(begin, end);
    const Column move = (mean_ - guess).segment(begin, end - begin);
    if (move.abs().maxCoeff() < kSettledMove) return;
    guess.segment(begin, end - begin) += move.min(1.0).max(-1.0);
  }
}

void DriftPosterior::filter_block(int begin, int end) {
  if (!model_.is_counted() || end - begin > kLongestBurst) {
    filter(begin, end, [this](int t) { return working_[t]; });
    return;
  }
  const Column fitted = guess_.segment(begin, end - begin);
  settle(begin, end, guess_);
  guess_.segment(begin, end - begin) = fitted;
}

void DriftPosterior::add_lags(Eigen::Ref<Column> path, double first) const {
  for (int t = 0; drift_.ar.size() > 0 && t < path.size(); ++t) {
    for (int lag = 1; lag <= drift_.ar.size(); ++lag)
      path[t] += drift_.ar[lag - 1] * (t >= lag ? path[t - lag] : first);
  }
}

std::vector<Level> DriftPosterior::marginals(const DrawnSegments& segments,
                                             const std::vector<int>& rows) {
  const std::vector<int> edges = block_edges(segments);
  if (edges != smoothed_edges_) {
    for (int i = 1; i < count_of(edges); ++i) {
      filter_block(edges[i - 1], edges[i]);
      smooth(edges[i - 1], edges[i]);
    }
    add_lags(mean_, drift_.first_lag);
    smoothed_edges_ = edges;
  }
  std::vector<Level> levels(rows.size());
  for (int k = 0, i = 0; k < count_of(rows); ++k) {
    const int t = rows[k];
    while (t >= segments[i].end) ++i;
    const double own = variance_[t] * drift_.lag_gain * segments[i].long_run_ratio;
    levels[k] = {base_[t] + mean_[t], own + loadings_.row(t).squaredNorm()};
  }
  return levels;
}

void DriftPosterior::draw(DrawnSegments& segments, Random& random, bool /*is_wanted*/,
                          Column& path) {
  const std::vector<int> edges = block_edges(segments);
  auto segment = segments.rbegin();
  for (int i = count_of(edges) - 1; i > 0; --i) {
    filter_block(edges[i - 1], edges[i]);
    Eigen::Vector2d state = Eigen::Vector2d::Zero();
    for (int t = edges[i] - 1; t >= edges[i - 1]; --t) {
      if (t < segment->begin) ++segment;
      const bool is_last = t == edges[i] - 1;
      const BackStep step = back_step(t, is_last);
      const Eigen::Matrix2d covariance = step.covariance * segment->long_run_ratio;
      state = step.mean + step.gain * (state - step.expected);
      const double shock = std::sqrt(std::max(covariance(0, 0), 0.0)) * random.normal();
      const double share = covariance(0, 0) > 0 ? covariance(0, 1) / covariance(0, 0) : 0;
      state += Eigen::Vector2d(shock, share * shock);
      // Given the next row, only a curve has a second direction left to move in.
      if (drift_.curves() || is_last) {
        const double left = covariance(1, 1) - share * covariance(0, 1);
        state[1] += std::sqrt(std::max(left, 0.0)) * random.normal();
      }
      path[t] = state[0];
    }
  }
  add_lags(path, drift_.first_lag);
  path += base_;
  for (int j = 0; j < loadings_.cols(); ++j) path += random.normal() * loadings_.col(j).array();
  for (DrawnSegment& one : segments) summarise_path(model_, path, one);
}

}  // namespace vsbt
