// Lines that are joined at knots, fitted by generalised least squares. One pass over the rows gives
// the evidence for one more knot at every place.
#ifndef VSBT_BACKGROUND_BENDS_JOINED_LINES_H_
#define VSBT_BACKGROUND_BENDS_JOINED_LINES_H_

#include <array>

#include "base/series.h"

namespace vsbt {

// What the baseline does at a knot. Only one that is imposed can do nothing.
enum class Turn { kBend, kJump, kBoth, kNothing };

struct Knot {
  bool bends() const { return turn == Turn::kBend || turn == Turn::kBoth; }
  bool jumps() const { return turn == Turn::kJump || turn == Turn::kBoth; }

  int cut;    // As reported. A bend is dated by the row that is nearest to it.
  int first;  // The first row on the new line.
  double at;  // The time at which the slope changes, on the scale of `Series::time`.
  Turn turn;
};

// One more knot whose new line starts at some row.
struct KnotOffer {
  // The sum of squares that it explains, by `Turn`. Negative if the rows do not determine it.
  std::array<double, 3> explained{-1, -1, -1};
  double share = 0;      // How far from the row before to this one a bend would lie.
  double sharpness = 1;  // How many times over the rows tell such places apart.
};

// The rows to be fitted, of which only the errors have lags.
struct LineRows {
  // Each row less `ar` times the rows before it.
  Column filtered(const Column& values) const;

  const Series& series;  // For its times and regressors.
  Column target;         // Already filtered.
  Column weight;
  Vector ar;

  double least_noise;  // The variance that the weights leave, at least.
};

class JoinedLines {
 public:
  JoinedLines(const LineRows& rows, const std::vector<Knot>& knots);

  // For each first row of a new line in [begin, end).
  std::vector<KnotOffer> offers(int begin, int end) const;
  // In log evidence. That of a bend is the mean over all its places between the two rows.
  double gain_of(const KnotOffer& offer, int turn) const;
  // Whether a knot that explains so much is sure to have no probability beside the best.
  bool is_negligible(double explained, double most) const {
    return most - explained > -2 * kNegligibleLog * noise(squares_ - explained);
  }

  // What the knots add to the first line, at each row.
  Column departure() const;
  // What the first `count` of them add to its level at time 0, and to its slope.
  Eigen::Vector2d added_by(int count) const {
    return line_after(count).lazyProduct(coefficients_) - coefficients_.head(2);
  }
  const Column& residual() const { return residual_; }
  // What their sizes cost, in log evidence.
  double cost() const { return cost_of(sizes_, squares_); }
  // The log odds of these lines against the best polynomial that has fewer parameters.
  double odds_against_curve() const {
    return sizes_ > 0 ? log_evidence_ - curve_evidence(sizes_ + count_of(knots_) - 1) : 0;
  }
  // Of the level and the slope of the line that follows the first `count` knots.
  Eigen::Matrix2d covariance_after(int count) const { return covariance_of(line_after(count)); }
  // The same for what one knot adds to them.
  Eigen::Matrix2d covariance_at(int knot) const {
    return covariance_of(line_after(knot + 1) - line_after(knot));
  }
  double freedom() const { return freedom_; }

 private:
  // A step of 1, or a ramp of slope 1.
  struct Feature {
    int knot;
    bool is_ramp;
  };

  Column column_of(const Feature& feature) const;
  Matrix line_after(int count) const;
  Eigen::Matrix2d covariance_of(const Matrix& map) const;
  double curve_evidence(int most_sizes) const;
  double cost_of(int sizes, double squares) const;
  double cost_of(int sizes, double squares, double constant) const;
  double log_likelihood(double squares) const;
  double noise(double squares) const { return std::max(squares / freedom_, rows_.least_noise); }
  // The inner products of `values` with a step and a ramp at each row of [begin, end).
  Eigen::Array2Xd products_with(const Column& values, int begin, int end) const;
  // Those of the step and the ramp with each other: both steps, one of each, both ramps.
  Eigen::Array3Xd own_products(int begin, int end) const;
  KnotOffer offer_from(const Eigen::Array2d& pull, const Eigen::Array3d& scatter,
                       double elapsed) const;

  const LineRows& rows_;
  std::vector<Knot> knots_;
  std::vector<Feature> features_;
  int own_;         // The columns before those of the features: level, slope and regressors.
  Matrix basis_;    // Filtered, and orthonormal under the weights.
  Matrix inverse_;  // Upper triangular: the basis is the columns times this.
  Vector coefficients_;
  Column residual_;
  int sizes_ = 0;  // The features that the rows determine.
  double squares_;
  double straight_squares_ = 0;  // Without any of them.
  double log_evidence_;
  double freedom_;
  std::array<double, 2> constants_;  // In the cost of one size more, and of two.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_BENDS_JOINED_LINES_H_
