#include "background/bends/bends.h"

namespace vsbt {
namespace {

// Two bends that are near each other move together, a little in each sweep.
constexpr int kMostKnotSweeps = 6;

}  // namespace

Bends::Bends(const Series& series, const Settings& settings, Monitor& monitor)
    : search_(std::make_shared<const KnotSearch>(series, settings, monitor)),
      knots_(search_->imposed()),
      offset_(Column::Zero(series.size())),
      variance_floor_(series.variance_floor) {}

LineRows Bends::rows_of(const Series& series, const Residuals& residuals) const {
  // Counts are never steadier than their law. The weights of measurements hold an estimate of the
  // noise, which the next knot may bring down to the floor.
  const double least =
      series.known_noise > 0 ? 1 : variance_floor_ * residuals.precision.maxCoeff();
  LineRows rows{series,
                {},
                residuals.precision,
                residuals.stretches.front().ar,

                std::max(least, 1e-12)};
  rows.target = residuals.value + rows.filtered(offset_);
  return rows;
}

int Bends::count(Turn turn) const {
  return static_cast<int>(std::count_if(knots_.begin(), knots_.end(),
                                        [turn](const Knot& knot) { return knot.turn == turn; }));
}

std::shared_ptr<const Bends> Bends::with_another(const Series& series,
                                                 const Residuals& residuals) const {
  const std::optional<Knot> knot = search_->another(rows_of(series, residuals), knots_);
  if (!knot) return nullptr;
  auto more = std::make_shared<Bends>(*this);
  const auto is_later = [&knot](const Knot& other) { return other.cut > knot->cut; };
  more->knots_.insert(std::find_if(more->knots_.begin(), more->knots_.end(), is_later), *knot);
  return more;
}

SharedPart Bends::refit(const Series& series, Residuals& residuals, Monitor& /*monitor*/) const {
  const LineRows rows = rows_of(series, residuals);
  auto next = std::make_shared<Bends>(*this);
  std::vector<Knot>& knots = next->knots_;
  double log_widths = 0;
  for (int sweep = 0, moves = 1; sweep < kMostKnotSweeps && moves > 0; ++sweep) {
    log_widths = moves = 0;
    for (int k = 0; k < count_of(knots); ++k) {
      const KnotPosterior own = search_->around(rows, knots, k);
      // The first has seen none of the others' moves, and they have all seen its own.
      moves += static_cast<int>(k > 0 &&
                                (own.best.cut != knots[k].cut || own.best.turn != knots[k].turn));
      knots[k] = own.best;
      log_widths += own.log_width;
    }
  }
  const JoinedLines lines(rows, knots);
  // The regression keeps the line that is nearest to the whole baseline.
  const Column departure = lines.departure();
  const Column share = rows.weight / rows.weight.sum();
  const double middle = (share * series.time).sum();
  const Column time = series.time - middle;
  const double slope = (share * time * departure).sum() / (share * time.square()).sum();
  const Eigen::Vector2d nearest((share * departure).sum() - slope * middle, slope);
  next->offset_ = departure - nearest[0] - slope * series.time;
  next->spread_ = (share * next->offset_.square()).sum();
  next->added_.clear();
  for (int k = 0; k <= count_of(knots); ++k) next->added_.emplace_back(lines.added_by(k) - nearest);
  const double places = -log_widths - search_->log_prior(knots);
  next->cost_ = lines.cost() + places;
  // One bend is a fair account of a curve that turns once, so only the others pay for their places.
  next->are_a_curve_ =
      lines.odds_against_curve() < places * (1 - 1.0 / std::max(count_of(knots), 1));
  residuals.value = lines.residual();
  return next;
}

}  // namespace vsbt
