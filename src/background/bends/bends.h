// A baseline of joined lines. To the regression it is one line, and an offset for all that the
// knots add to that, so lags, a season, heavy tails and a link work beneath it as they do anywhere.
#ifndef VSBT_BACKGROUND_BENDS_BENDS_H_
#define VSBT_BACKGROUND_BENDS_BENDS_H_

#include "background/bends/knot_search.h"
#include "background/part.h"

namespace vsbt {

class Bends final : public Part {
 public:
  // `series` has the other parts applied. The only knots are the known ones, and have no size yet.
  Bends(const Series& series, const Settings& settings, Monitor& monitor);

  // With one more knot, which has no size yet. Null if there is no room.
  std::shared_ptr<const Bends> with_another(const Series& series, const Residuals& residuals) const;

  // What the lines are fitted to. `series` has no part applied.
  LineRows rows_of(const Series& series, const Residuals& residuals) const;
  const std::vector<Knot>& knots() const { return knots_; }
  const KnotSearch& search() const { return *search_; }
  int count(Turn turn) const;
  // Whether the knots only follow a smooth curve.
  bool are_a_curve() const { return are_a_curve_; }
  // What the line after `count` knots adds to the regression's: its level at time 0, and slope.
  const Eigen::Vector2d& added_by(int count) const { return added_[count]; }

  Column offset(const Series& /*series*/) const override { return offset_; }
  // The priors of the line follow the whole baseline, as they do without knots.
  void annotate(Series& series) const override { series.hidden_spread = spread_; }
  double cost() const override { return cost_; }
  // Moves each knot in turn to its best place.
  SharedPart refit(const Series& series, Residuals& residuals, Monitor& monitor) const override;
  void name(Record& terms) const override { terms["bends"] = count_of(knots_); }
  void describe(const Series& /*series*/, Record& /*report*/) const override {}

 private:
  std::shared_ptr<const KnotSearch> search_;
  std::vector<Knot> knots_;
  Column offset_;
  std::vector<Eigen::Vector2d> added_{Eigen::Vector2d::Zero()};

  double variance_floor_;
  double spread_ = 0;
  double cost_ = 0;
  bool are_a_curve_ = false;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_BENDS_BENDS_H_
