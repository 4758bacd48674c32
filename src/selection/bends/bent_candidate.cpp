#include "selection/bends/bent_candidate.h"

#include <Eigen/Cholesky>

#include "selection/bends/bent_fit.h"

namespace vsbt {
namespace {

// The rows that the lags reach back, weighted by their coefficients.
double lag_moment(const Vector& ar) {
  return ar.dot(Vector::LinSpaced(ar.size(), 1, static_cast<double>(ar.size())));
}

}  // namespace

BentCandidate::BentCandidate(RegressionFit fit)
    : line_(std::move(fit)), belief_(regressions_in(line_.partition()).front()) {}

const Partition& BentCandidate::partition() const {
  if (partition_) return *partition_;
  const Design& design = fit().trial.design();
  const Column offset = bends().offset(design.series());
  Series series = design.series();
  series.subtract(-offset);
  series.hidden_spread = 0;
  Weighting weighting = design.weighting();
  if (weighting.lags.size() > 0) weighting.lags += offset;
  free_objective_ =
      regression_objective(Design(std::make_shared<const Series>(std::move(series)), design.terms(),
                                  std::move(weighting)),
                           bends().search().settings(), fit().trial.objective->monitor);
  std::vector<int> cuts;
  for (const Knot& knot : bends().knots()) cuts.push_back(knot.cut);
  return partition_.emplace(*free_objective_, segments_between(cuts, design.rows()));
}

LineRows BentCandidate::rows() const {
  return bends().rows_of(*fit().series, regression_residuals(line_.partition()));
}

std::vector<KnotPosterior> BentCandidate::knot_posteriors() const {
  const LineRows given = rows();
  std::vector<KnotPosterior> all;
  all.reserve(bends().knots().size());
  for (int k = 0; k < count_of(bends().knots()); ++k)
    all.push_back(bends().search().around(given, bends().knots(), k));
  return all;
}

JoinedLines BentCandidate::free_lines(const LineRows& rows) const {
  std::vector<Knot> knots = bends().knots();
  for (Knot& knot : knots) {
    if (knot.turn == Turn::kBend) knot = {knot.cut, knot.cut, knot.at, Turn::kBoth};
  }
  return {rows, knots};
}

// Fewer knots and more are models of their own. So the odds of a knot count here only where the
// model without it is too far behind to be on the shortlist.
Chains BentCandidate::posterior(const Scope& scope) const {
  Chains chains;
  const std::vector<KnotPosterior> knots = knot_posteriors();
  for (int k = 0; k < count_of(knots); ++k) {
    const int cut = bends().knots()[k].cut;
    const double log_odds = knots[k].log_odds();
    const bool is_free = !bends().search().is_known(cut) && log_odds > kImpossible / 2;
    chains.push_back(is_free ? Chain::lone(Site::from(knots[k].places, cut, scope.misfit.shown),
                                           std::max(log_odds, Shortlist::kWidestGap), true)
                             : Chain::lone({cut, cut}, log_odds, true));
  }
  return chains;
}

Eigen::Vector2d BentCandidate::line_after(int count) const {
  const Series& series = *fit().series;
  const Vector ar = belief_.mean.segment(2, fit().trial.terms().order);
  const double slope = belief_.mean[1] / (1 - ar.sum());
  const double level = belief_.mean[0] - slope * lag_moment(ar) / (series.size() - 1);
  return Eigen::Vector2d(level / (1 - ar.sum()), slope) + bends().added_by(count);
}

Effects BentCandidate::effects(const Uncertainty& /*uncertainty*/) const {
  const Series& series = *fit().series;
  const LineRows given = rows();
  const JoinedLines free = free_lines(given);
  const std::vector<KnotPosterior> knots = knot_posteriors();
  Effects effects(knots.size());
  for (int k = 0; k < count_of(knots); ++k) {
    const Knot& knot = bends().knots()[k];
    const auto contrast = [&](const char* aspect, const Eigen::Vector2d& map, Turn alone) {
      const auto& totals = knots[k].totals;
      const double own =
          log_add(totals[static_cast<int>(alone)], totals[static_cast<int>(Turn::kBoth)]);
      const double all =
          knot.turn == Turn::kNothing ? log_add(0, knots[k].log_odds()) : knots[k].log_odds();
      return Contrast{aspect,
                      0,
                      0,
                      map.dot(line_after(k)),
                      map.dot(line_after(k + 1)),
                      map.dot(free.covariance_after(k) * map),
                      map.dot(free.covariance_after(k + 1) * map),
                      map.dot(free.covariance_at(k) * map),
                      free.freedom(),
                      exp_or_zero(own - all)};
    };
    if (bends().search().settings().varies("level")) {
      Contrast& level = effects[k].emplace_back(contrast("level", {1, knot.at}, Turn::kJump));
      if (!knot.jumps()) level.after = level.before;
    }
    effects[k].push_back(
        contrast("slope", {0, 1 / series.position_at(series.size() - 1)}, Turn::kBend));
  }
  return effects;
}

// The errors of the line, of the lags and of the regressors are taken to be unrelated.
GaussGamma BentCandidate::regime_on(const Eigen::Vector2d& line,
                                    const Eigen::Matrix2d& covariance) const {
  const int order = fit().trial.terms().order;
  const int rest = count_of(belief_.mean) - 2;
  const Vector ar = belief_.mean.segment(2, order);
  const double step = 1.0 / (fit().series->size() - 1);
  Matrix map = Matrix::Identity(rest + 2, rest + 2);
  map(0, 0) = map(1, 1) = 1 - ar.sum();
  map(0, 1) = lag_moment(ar) * step;
  Vector mean = belief_.mean;
  mean.head(2) = map.topLeftCorner(2, 2).lazyProduct(line);
  for (int lag = 1; lag <= order; ++lag)
    map.col(1 + lag).head(2) << line[1] * lag * step - line[0], -line[1];
  Matrix whole = Matrix::Zero(rest + 2, rest + 2);
  whole.topLeftCorner(2, 2) = covariance * belief_.noise_precision();
  whole.bottomRightCorner(rest, rest) =
      belief_.whitening.rightCols(rest).transpose().lazyProduct(belief_.whitening.rightCols(rest));
  whole = Matrix(map.lazyProduct(whole)).lazyProduct(map.transpose());
  whole.diagonal().array() += 1e-10 * whole.diagonal().array() + 1e-100;
  const Matrix root = GaussGamma(mean, whole, 1, 1).whitening;
  return {mean, root.transpose().lazyProduct(root), belief_.shape, belief_.rate};
}

void BentCandidate::describe(const Segments& segments, const Regimes& /*regimes*/,
                             Record& report) const {
  const Series& series = *fit().series;
  Result result = line_.result(line_.partition().segments(), line_.partition().posteriors());
  const Regression& family = regression_of(*fit().trial.objective);
  std::vector<Side> whole = sides_of(line_.partition());
  whole.front().drifts = false;
  SegmentLine line = read_lines(family, whole).front();
  const Eigen::Vector2d unbent = line_after(0) - bends().added_by(0);
  line.level = unbent[0];
  line.trend = unbent[1];
  line.spread = spread_about(line, family, whole.front());

  const LineRows given = rows();
  const JoinedLines free = free_lines(given);
  result.regimes.clear();
  result.lines.clear();
  for (int k = 0; k < count_of(segments); ++k) {
    const Eigen::Matrix2d covariance = free.covariance_after(k);
    result.state.regimes = {regime_on(line_after(k), covariance).describe()};
    if (segments[k].regime == count_of(result.regimes))
      result.regimes.push_back(result.state.regimes.front());
    line.level = line_after(k)[0];
    line.trend = line_after(k)[1];
    span_rows(line, series, segments[k].begin, segments[k].end);
    line.slope_variance = covariance(1, 1) / square(series.position_at(series.size() - 1));
    line.slope_df = free.freedom();
    result.lines.push_back(line);
  }
  ForecastState& state = result.state;
  state.lags += bends().offset(series).segment(state.row - state.lags.size(), state.lags.size());
  state.probability = {1};
  report["result"] = vsbt::describe(std::move(result), series, fit().background);
}

SharedCandidate BentCandidate::held_at(const Segments& segments) const {
  Settings settings = bends().search().settings();
  settings.known = cuts_of(segments);
  settings.only_known = true;
  return std::make_shared<BentCandidate>(with_known_knots(fit(), fit().trial.terms(), settings));
}

}  // namespace vsbt
