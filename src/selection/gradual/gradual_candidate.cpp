#include "selection/gradual/gradual_candidate.h"

#include <utility>

namespace vsbt {
namespace {

// A normal density is negligible beyond this many deviations.
constexpr double kMassDeviations = 5;

// The normal posterior of the centre, on the positions strictly within rows [begin, end).
Site site_of_centre(const Handover& handover, int begin, int end) {
  const auto reach = static_cast<int>(std::lround(kMassDeviations * handover.centre_deviation));
  const int first = std::max(handover.cut() - reach, begin + 1);
  const int last = std::min(handover.cut() + reach, end - 1);
  const Column place = Column::LinSpaced(last - first + 1, first, last);
  const Column density =
      (-((place - handover.centre) / handover.centre_deviation).square() / 2).exp();
  Site site = Site::weighed(handover.cut(), first, density);
  site.width = handover.width;
  return site;
}

// As wide as the slope itself, and as the whole handover for its place.
GateNormal wide_prior(const Handover& handover) {
  const Eigen::Vector2d precision(1 / square(handover.slope()), 1 / square(2 * std::log(9)));
  return {{handover.slope(), 0}, precision.asDiagonal()};
}

}  // namespace

GradualCandidate::GradualCandidate(GradualFit fit)
    : sharp_(std::move(fit.sharp)),
      offset_(std::move(fit.offset)),
      handovers_(std::move(fit.handovers)),
      score_(fit.score) {}

Record GradualCandidate::terms() const {
  Record terms = sharp_.terms();
  terms["gradual"] = true;
  return terms;
}

void GradualCandidate::finish() {
  sharp_.finish();
  RegressionFit fit = sharp_.fit();
  Segments segments = fit.trial.partition.segments();
  for (const Handover& handover : handovers_) {
    const int i = segment_before(fit.trial.partition, handover);
    const bool is_taken = !placed_.empty() && placed_.back().change == i;
    if (is_taken || handover.cut() <= segments[i].begin || handover.cut() >= segments[i + 1].end)
      continue;
    segments[i].end = segments[i + 1].begin = handover.cut();
    placed_.push_back({handover, i, 0, {}, 1});
  }
  fit.trial.partition = Partition(*fit.trial.objective, segments);
  sharp_ = RegressionCandidate(std::move(fit));

  const RowFits fits(sharp_.partition(), offset_);
  Column ramps = Column::Zero(offset_.size());
  for (Placed& placed : placed_) {
    const Passage passage(fits, placed.change, placed.change + 1);
    placed.begin = passage.band(placed.handover).first;
    placed.shares = passage.shares(placed.handover);
    placed.inflation = passage.inflation(placed.handover);
    if (placed.handover.blends) passage.add_offset(placed.handover, ramps);
  }
  const auto blends = [](const Placed& placed) { return placed.handover.blends; };
  if (!std::all_of(placed_.begin(), placed_.end(), blends)) route_drawn_rows(offset_ - ramps);
}

void GradualCandidate::route_drawn_rows(const Column& offset) {
  const Trial& trial = sharp_.fit().trial;
  // Regimes that share an aspect are not updated, so they need the rows already sorted.
  if (!trial.objective->settings.shared.empty()) return;
  Series series = trial.design().series();
  series.subtract(-offset);
  Weighting weighting = trial.design().weighting();
  if (weighting.lags.size() > 0) weighting.lags += offset;
  routed_objective_ = regression_objective(Design(std::make_shared<const Series>(std::move(series)),
                                                  trial.terms(), std::move(weighting)),
                                           trial.objective->settings, trial.objective->monitor);
  routed_.emplace(*routed_objective_, trial.partition.segments());
}

Chains GradualCandidate::posterior(const Scope& scope) const {
  const Partition& sharp = sharp_.partition();
  std::vector<int> centres;
  for (const Placed& placed : placed_) centres.push_back(placed.handover.cut());
  Chains chains = sum_segmentations(sharp, scope, centres);
  for (const auto& [handover, change, begin, shares, inflation] : placed_) {
    chains.push_back(
        Chain::lone(site_of_centre(handover, sharp[change].begin, sharp[change + 1].end),
                    log_odds_of_cut(sharp, change), true));
  }
  return chains;
}

Effects GradualCandidate::effects(const Uncertainty& uncertainty) const {
  // The offset makes the change sharp at the centre, and nowhere else.
  Uncertainty centred = uncertainty;
  for (const Placed& placed : placed_)
    centred.changes[placed.change] = {1, placed.handover.cut(), Column::Ones(1)};
  Effects effects = sharp_.effects(centred);
  for (const Placed& placed : placed_) {
    for (Contrast& contrast : effects[placed.change]) {
      contrast.variance_before *= placed.inflation;
      contrast.variance_after *= placed.inflation;
      contrast.variance *= placed.inflation;
    }
  }
  return effects;
}

Tree GradualCandidate::tree(const Outline& outline) const {
  Tree tree = sharp_.tree(outline);
  const auto before = [](const Placed& placed, int cut) { return placed.handover.cut() < cut; };
  for (Node& node : tree) {
    const auto placed = std::lower_bound(placed_.begin(), placed_.end(), node.cut, before);
    if (!node.is_inner() || placed == placed_.end() || placed->handover.cut() != node.cut) continue;
    node.shares = placed->shares;
    node.shares_begin = placed->begin;
    node.band_begin = node.band_end = node.cut;
    if (placed->handover.blends || !routed_) continue;
    node.band_begin = placed->begin;
    node.band_end = placed->begin + count_of(placed->shares);
    node.start_slope = placed->handover.slope();
    node.gate_prior = wide_prior(placed->handover);
  }
  return tree;
}

void GradualCandidate::describe(const Segments& segments, const Regimes& regimes,
                                Record& report) const {
  Result result = sharp_.result(segments, regimes);
  const RegressionFit& fit = sharp_.fit();
  const Design& design = fit.trial.design();
  const Column lags = design.lags() + offset_;
  const auto predict = [&](int segment, int t) {
    const auto& regime = static_cast<const RegressionRegime&>(*regimes[segments[segment].regime]);
    return design.predict(t, regime.belief().mean, lags);
  };
  Column fitted = fit.background.expected_offset(*fit.series);
  fitted.head(design.first_scored()).fill(kNotANumber);
  for (int i = 0; i < count_of(segments); ++i) {
    for (int t = std::max(segments[i].begin, design.first_scored()); t < segments[i].end; ++t)
      fitted[t] += predict(i, t);
  }
  Column& lean = result.lean = Column::Zero(design.rows());
  result.blends.resize(segments.size() - 1);
  for (const Placed& placed : placed_) {
    result.blends[placed.change] = placed.handover.blends;
    const int end = placed.begin + count_of(placed.shares);
    for (int t = std::max(placed.begin, design.first_scored()); t < end; ++t) {
      const double own = placed.handover.share(t) - static_cast<double>(t >= placed.handover.cut());
      if (std::abs(own) > std::abs(lean[t])) lean[t] = own;
      fitted[t] += own * (predict(placed.change + 1, t) - predict(placed.change, t));
    }
  }
  result.fitted =
      fitted.unaryExpr([&fit](double value) { return fit.series->scale.to_user(value); });
  const int order = design.terms().order;
  result.state.lags = lags.segment(result.state.row - order, order);
  report["result"] = vsbt::describe(std::move(result), *fit.series, fit.background);
}

}  // namespace vsbt
