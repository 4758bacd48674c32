#include "draws/chain_posterior.h"

namespace vsbt {

ChainPosterior::ChainPosterior(const WorkingModel& model, const FittedChain& chain)
    : model_(model), chain_(chain), terms_(static_cast<int>(chain.design.cols())) {
  for (int k = 0; k < count_of(chain.sources); ++k) {
    Matrix& through = through_.emplace_back(Matrix::Zero(terms_ + 1, model.rows() + 1));
    for (int t = 0; t < model.rows(); ++t) {
      for (int j = 0; j < terms_; ++j)
        through(j, t + 1) = through(j, t) + chain.design(t, j) * chain.errors(t, k);
      through(terms_, t + 1) = through(terms_, t) + chain.squares(t, k);
    }
  }
}

void ChainPosterior::measure_misfits(DrawnSegments& segments) {
  for (DrawnSegment& segment : segments) {
    const Matrix& through = through_[segment.regime];
    segment.misfit = through(terms_, segment.end) - through(terms_, segment.begin);
  }
}

ChainPosterior::Lines ChainPosterior::lines_along(const DrawnSegments& segments) const {
  const int regimes = count_of(through_);
  Matrix scores = Matrix::Zero(terms_, regimes);
  Column ratios = Column::Ones(regimes);
  for (const DrawnSegment& segment : segments) {
    const Matrix& through = through_[segment.regime];
    for (int j = 0; j < terms_; ++j)
      scores(j, segment.regime) += through(j, segment.end) - through(j, segment.begin);
    ratios[segment.regime] = segment.long_run_ratio;
  }
  Lines lines{chain_.lines.matrix(), chain_.root};
  for (int j = 0; j < scores.size(); ++j) {
    lines.mean += chain_.gain.col(j) * scores(j);
    lines.root.col(j) *= std::sqrt(ratios[j / terms_]);
  }
  return lines;
}

Level ChainPosterior::level_in(const Lines& lines, const DrawnSegment& segment, int t) const {
  if (model_.segments.follows[segment.source] > 0) return {model_.path[t], model_.path_variance[t]};
  const double time = model_.trend ? model_.terms(t, 0) : 0;
  const int own = 2 * segment.regime;
  return {lines.mean[own] + time * lines.mean[own + 1],
          (lines.root.row(own) + time * lines.root.row(own + 1)).squaredNorm()};
}

std::vector<Level> ChainPosterior::marginals(const DrawnSegments& segments,
                                             const std::vector<int>& rows) {
  const Lines lines = lines_along(segments);
  std::vector<Level> levels(rows.size());
  for (int k = 0, i = 0; k < count_of(rows); ++k) {
    while (rows[k] >= segments[i].end) ++i;
    levels[k] = level_in(lines, segments[i], rows[k]);
  }
  return levels;
}

void ChainPosterior::draw(DrawnSegments& segments, Random& random, bool is_wanted, Column& path) {
  Lines lines = lines_along(segments);
  for (int j = 0; j < lines.root.cols(); ++j) lines.mean += lines.root.col(j) * random.normal();
  lines.root.resize(lines.mean.size(), 0);
  const DrawnSegment whole{0, model_.rows(), 0};
  for (DrawnSegment& segment : segments) {
    const bool follows = model_.segments.follows[segment.source] > 0;
    for (int t = segment.begin; (is_wanted || follows) && t < segment.end; ++t) {
      const Level level = level_in(lines, segment, t);
      path[t] = level.mean + (follows ? std::sqrt(level.variance) * random.normal() : 0);
    }
    if (follows) {
      summarise_path(model_, path, segment);
      continue;
    }
    const auto at = [&](int t) { return level_in(lines, segment, t).mean; };
    segment.level = (at(segment.begin) + at(segment.end - 1)) / 2;
    // A spell of one row has the slope of its regime too.
    segment.slope = slope_across(model_, whole, at(whole.end - 1) - at(0));
  }
}

}  // namespace vsbt
