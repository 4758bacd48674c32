#include "draws/line_posterior.h"

#include <Eigen/Cholesky>
#include <map>

namespace vsbt {
namespace {

// Working values hold while the link stays this near to the guess: they then err by 3%.
constexpr double kNearGuess = 0.25;
constexpr int kMostScoringSteps = 20;
// Beyond these log odds, a handover is over.
constexpr double kGateReach = 10;

// The weight, the terms and the working value of row t, about the line with these coefficients.
template <typename Coefficients>
void fill_working_row(const WorkingModel& model, int t, const Coefficients& line, double* row) {
  const auto terms = static_cast<int>(model.terms.cols());
  double guess = line[0];
  for (int j = 0; j < terms; ++j) {
    row[1 + j] = model.terms(t, j);
    guess += line[1 + j] * row[1 + j];
  }
  const WorkingValue working = model.working(t, guess);
  row[0] = working.weight;
  row[1 + terms] = working.value;
}

Matrix working_rows(const WorkingModel& model) {
  Matrix rows(model.terms.cols() + 2, model.rows());
  for (int k = 0; k < count_of(model.segments.end); ++k) {
    const Vector line = model.segments.coefficients.row(k);
    for (int t = model.segments.begin(k); t < model.segments.end[k]; ++t)
      fill_working_row(model, t, line, &rows(0, t));
  }
  return rows;
}

// The same line, with its level taken so much further along the trend's term.
Vector moved_along(Vector line, double distance) {
  if (distance != 0) line[0] += distance * line[1];
  return line;
}

// Of coefficient j, where the trend's term has this span over the segment.
double prior_precision(const WorkingModel& model, const DrawnSegment& segment, int j, double span) {
  // A regime that the fit lacks is often a few rows, whose slope the prior must hold: its whole
  // rise is as free as a level. And its rate may be several times that of its source.
  const bool is_new = segment.regime >= count_of(model.labels);
  if (j == 1 && model.trend && span > 0) return square(span) / (is_new ? 1 : 12) / model.spread;
  return (j == 0 && is_new && model.is_counted() ? 0.25 : 1) / model.spread;
}

void draw_from(Vector& mean, Matrix& covariance, Random& random) {
  if (mean.size() == 1) {
    mean[0] += std::sqrt(std::max(covariance(0, 0), 0.0)) * random.normal();
  } else {
    const Eigen::LDLT<Matrix> parts(covariance);
    Vector shocks = parts.vectorD().cwiseMax(0).cwiseSqrt();
    for (int j = 0; j < shocks.size(); ++j) shocks[j] *= random.normal();
    for (int j = count_of(shocks) - 1; j > 0; --j)
      shocks[j] += parts.matrixLDLT().row(j).head(j).dot(shocks.head(j));
    mean += Vector(parts.transpositionsP().transpose() * shocks);
  }
  covariance.setZero();
}

}  // namespace

LinePosterior::LinePosterior(const WorkingModel& model)
    : model_(model), moments_(working_rows(model)), corrections_(model.segments.coefficients) {
  fitted_lines_ = own_lines(fitted_segments(model));
  const std::vector<Line> lines = smoothed(fitted_segments(model));
  for (int k = 0; k < count_of(lines); ++k)
    corrections_.row(k) -= moved_along(lines[k].mean, -lines[k].origin);
}

// The prior lies about the line of the segment's source, and is as wide as the series.
LinePosterior::Line LinePosterior::regress(const DrawnSegment& segment,
                                           const Matrix& moments) const {
  const FittedSegments& fitted = model_.segments;
  const auto size = static_cast<int>(fitted.coefficients.cols());
  const double span = time_at(segment.end - 1) - time_at(segment.begin);
  Line line{time_at(segment.begin) + span / 2, fitted.coefficients.row(segment.source), {}};
  line.mean = moved_along(std::move(line.mean), line.origin);
  const double precision = (1 + fitted.memory[segment.source] / (segment.end - segment.begin)) /
                           (fitted.long_run[segment.source] * segment.long_run_ratio);
  const auto mean_of = [&](int j) {
    return j == 0 ? 1 : moments(j, 0) - (j == 1 && model_.trend ? line.origin : 0);
  };
  const auto product = [&](int i, int j) {
    return precision * (moments(0, 0) * mean_of(i) * mean_of(j) + (j > 0 ? moments(i, j) : 0));
  };
  // The last variable is the value, which is the first after the level if there are no terms.
  Matrix& information = line.covariance = Matrix(size, size);
  Vector score(size);
  for (int i = 0; i < size; ++i) {
    score[i] = product(i, size);
    for (int j = 0; j < size; ++j) {
      information(i, j) = product(i, j);
      score[i] -= information(i, j) * line.mean[j];
    }
    // The relative part keeps collinear terms apart where there is hardly any noise.
    information(i, i) += prior_precision(model_, segment, i, span) + 1e-12 * information(i, i);
  }
  if (size == 1) {
    line.covariance(0, 0) = 1 / information(0, 0);
  } else {
    line.covariance = Matrix(information.ldlt().solve(Matrix::Identity(size, size)));
  }
  line.mean += line.covariance.lazyProduct(score);
  return line;
}

// Counts whose line is far from the fitted one need new working values: Fisher scoring.
LinePosterior::Line LinePosterior::own_line(const DrawnSegment& segment) {
  moments_.over(segment.begin, segment.end, scratch_);
  Line line = regress(segment, scratch_);
  if (!model_.is_counted()) return line;
  Vector guess = model_.segments.coefficients.row(segment.source);
  Vector row(scratch_.rows());
  for (int step = 0; step < kMostScoringSteps; ++step) {
    const Vector move = moved_along(line.mean, -line.origin) - guess;
    // The root of the mean square by which the rows' links move.
    const auto terms = count_of(move) - 1;
    const Vector slopes = move.tail(terms);
    const double scatter = slopes.dot(scratch_.block(1, 1, terms, terms).lazyProduct(slopes));
    const double distance =
        std::sqrt(square(move[0] + slopes.dot(scratch_.col(0).segment(1, terms))) +
                  std::max(scatter, 0.0) / std::max(scratch_(0, 0), 1e-300));
    if (!(distance > kNearGuess)) break;
    guess += move / std::max(distance, 1.0);
    scratch_.setZero();
    for (int t = segment.begin; t < segment.end; ++t) {
      fill_working_row(model_, t, guess, row.data());
      RangeMoments::add_row(row.data(), scratch_);
    }
    line = regress(segment, scratch_);
  }
  return line;
}

std::vector<LinePosterior::Line> LinePosterior::own_lines(const DrawnSegments& segments) {
  std::vector<Line> lines;
  lines.reserve(segments.size());
  for (const DrawnSegment& segment : segments) lines.push_back(own_line(segment));
  if (!model_.shares_levels) return lines;
  std::map<int, Level> levels;
  for (int i = 0; i < count_of(lines); ++i)
    levels[segments[i].regime].observe(lines[i].mean[0], lines[i].covariance(0, 0));
  for (int i = 0; i < count_of(lines); ++i) {
    lines[i].mean[0] = levels[segments[i].regime].mean;
    lines[i].covariance(0, 0) = levels[segments[i].regime].variance;
  }
  return lines;
}

double LinePosterior::squares_about(const Line& line, int begin, int end) {
  moments_.over(begin, end, scratch_);
  const int size = count_of(line.mean);
  const Vector global = moved_along(line.mean, -line.origin);
  Vector contrast(size);
  contrast << -global.tail(size - 1), 1;
  return scratch_(0, 0) * square(contrast.dot(scratch_.col(0).tail(size)) - global[0]) +
         contrast.dot(scratch_.bottomRightCorner(size, size).lazyProduct(contrast));
}

// A cut that only moves does so among rows that fit both sides, so only those that are added or
// dropped count. Lags would take up all but the share of the long run that is noise.
void LinePosterior::measure_misfits(DrawnSegments& segments) {
  if (model_.is_counted()) return;
  const FittedSegments& fitted = model_.segments;
  const int added = count_of(fitted.end) - 1;
  for (int i = 0; i < count_of(segments); ++i) {
    DrawnSegment& segment = segments[i];
    const int source = segment.source;
    const bool begins_alike = i == 0 ? source == 0 : segment.change == source - 1;
    const bool ends_alike = i + 1 == count_of(segments)
                                ? source == added
                                : source < added && segments[i + 1].change == source;
    if (begins_alike && ends_alike) continue;
    double misfit = squares_about(own_line(segment), segment.begin, segment.end);
    auto k = static_cast<int>(
        std::upper_bound(fitted.end.begin(), fitted.end.end(), segment.begin) - fitted.end.begin());
    for (; k <= added && fitted.begin(k) < segment.end; ++k) {
      misfit -= squares_about(fitted_lines_[k], std::max(segment.begin, fitted.begin(k)),
                              std::min(segment.end, fitted.end[k]));
    }
    segment.misfit = misfit * std::min(fitted.noise[source] / fitted.long_run[source], 1.0);
  }
}

// Conditions `line` on its ties with an independent neighbour, across the cut before `later`.
void LinePosterior::tie(Line& line, const Line& other, const DrawnSegments& segments,
                        int later) const {
  const DrawnSegment& after = segments[later];
  const FittedChanges& changes = model_.changes;
  double meet = changes.meet[after.change];
  const bool meets = !std::isnan(meet);
  const int count = static_cast<int>(changes.tied.row(after.change).sum()) + (meets ? 1 : 0);
  if (count == 0) return;
  Matrix own = Matrix::Zero(count, line.mean.size());
  for (int j = 0, row = count; j < changes.tied.cols(); ++j) {
    if (changes.tied(after.change, j) > 0) own(--row, 1 + j) = 1;
  }
  Matrix others = own;
  Matrix total = Matrix::Zero(count, count);
  if (meets && model_.bends) {
    // A bend is dated by its nearest row, so it may lie half a step to either side.
    const int row = after.begin - 1;
    if (model_.segments.end[after.change] != after.begin) meet = time_at(row);
    const Matrix& fitted = model_.segments.coefficients;
    const double turn = fitted(after.source, 1) - fitted(segments[later - 1].source, 1);
    total(0, 0) = square(turn * (time_at(row + 1) - time_at(std::max(row - 1, 0))) / 2) / 12;
  }
  if (meets) own(0, 0) = others(0, 0) = 1;
  if (meets && model_.trend) {
    own(0, 1) = meet - line.origin;
    others(0, 1) = meet - other.origin;
  }
  const Matrix cross = own.lazyProduct(line.covariance);
  total += cross.lazyProduct(own.transpose());
  total += Matrix(others.lazyProduct(other.covariance)).lazyProduct(others.transpose());
  const Matrix gain = total.ldlt().solve(cross);
  const Vector gap = others.lazyProduct(other.mean) - own.lazyProduct(line.mean);
  line.mean += gain.transpose().lazyProduct(gap);
  line.covariance -= gain.transpose().lazyProduct(cross);
}

// One filter runs over the segments from each end.
std::vector<LinePosterior::Line> LinePosterior::smoothed(const DrawnSegments& segments) {
  std::vector<Line> lines = own_lines(segments);
  if (model_.changes.meet.isNaN().all() && model_.changes.tied.isZero()) return lines;
  std::vector<Line> from_end = lines;
  for (int i = 1; i < count_of(lines); ++i) tie(lines[i], lines[i - 1], segments, i);
  for (int i = count_of(lines) - 1; i > 0; --i) {
    tie(from_end[i - 1], from_end[i], segments, i);
    tie(lines[i - 1], from_end[i], segments, i);
  }
  return lines;
}

void LinePosterior::centre(std::vector<Line>& lines, const DrawnSegments& segments) const {
  for (int i = 0; i < count_of(lines); ++i)
    lines[i].mean += moved_along(corrections_.row(segments[i].source), lines[i].origin);
}

Level LinePosterior::on_line(const Line& line, int t) const {
  const Matrix& covariance = line.covariance;
  if (!model_.trend) return {line.mean[0], covariance(0, 0)};
  const double lever = time_at(t) - line.origin;
  return {line.mean[0] + lever * line.mean[1],
          covariance(0, 0) + lever * (2 * covariance(0, 1) + lever * covariance(1, 1))};
}

// Row t lies in segment i. Across a handover, it has a share of the neighbour's line.
Level LinePosterior::at_row(const std::vector<Line>& lines, const DrawnSegments& segments, int i,
                            int t) const {
  if (model_.segments.follows[segments[i].source] > 0)
    return {model_.path[t], model_.path_variance[t]};
  const auto log_odds = [&](int later) {
    if (later == 0 || later == count_of(segments) || segments[later].gate_slope == 0)
      return -kInfinity;
    const DrawnSegment& after = segments[later];
    const double past = t + 1 - after.begin - model_.changes.gate_shift[after.change];
    return after.gate_slope * (later > i ? past : -past);
  };
  const Level own = on_line(lines[i], t);
  const double before = log_odds(i);
  const double after = log_odds(i + 1);
  if (std::max(before, after) < -kGateReach) return own;
  const double share = chance_of(std::max(before, after));
  const Level other = on_line(lines[before > after ? i - 1 : i + 1], t);
  return {own.mean + share * (other.mean - own.mean),
          square(1 - share) * own.variance + square(share) * other.variance};
}

std::vector<Level> LinePosterior::marginals(const DrawnSegments& segments,
                                            const std::vector<int>& rows) {
  std::vector<Line> lines = smoothed(segments);
  centre(lines, segments);
  std::vector<Level> levels(rows.size());
  for (int k = 0, i = 0; k < count_of(rows); ++k) {
    while (rows[k] >= segments[i].end) ++i;
    levels[k] = at_row(lines, segments, i, rows[k]);
  }
  return levels;
}

// Forward filtering and backward sampling, over the segments.
void LinePosterior::draw(DrawnSegments& segments, Random& random, bool is_wanted, Column& path) {
  std::vector<Line> lines = own_lines(segments);
  const int count = count_of(lines);
  for (int i = 1; i < count; ++i) tie(lines[i], lines[i - 1], segments, i);
  for (int i = count - 1; i >= 0; --i) {
    if (i + 1 < count) tie(lines[i], lines[i + 1], segments, i + 1);
    draw_from(lines[i].mean, lines[i].covariance, random);
  }
  centre(lines, segments);
  std::map<int, double> levels;
  for (int i = 0; model_.shares_levels && i < count; ++i)
    lines[i].mean[0] = levels.try_emplace(segments[i].regime, lines[i].mean[0]).first->second;
  for (int i = 0; i < count; ++i) {
    DrawnSegment& segment = segments[i];
    const bool follows = model_.segments.follows[segment.source] > 0;
    for (int t = segment.begin; (is_wanted || follows) && t < segment.end; ++t) {
      const Level level = at_row(lines, segments, i, t);
      path[t] = level.mean + (follows ? std::sqrt(level.variance) * random.normal() : 0);
    }
    if (follows) {
      summarise_path(model_, path, segment);
      continue;
    }
    segment.level = lines[i].mean[0];
    segment.slope = slope_across(
        model_, segment,
        on_line(lines[i], segment.end - 1).mean - on_line(lines[i], segment.begin).mean);
  }
}

}  // namespace vsbt
