// A baseline with a line in each segment. Each is a conjugate regression on its own rows. What a
// change leaves alone, a coefficient or the level at a bend, then ties neighbours together.
#ifndef VSBT_DRAWS_LINE_POSTERIOR_H_
#define VSBT_DRAWS_LINE_POSTERIOR_H_

#include "draws/baseline_posterior.h"
#include "draws/range_moments.h"

namespace vsbt {

class LinePosterior final : public BaselinePosterior {
 public:
  explicit LinePosterior(const WorkingModel& model);

  void measure_misfits(DrawnSegments& segments) override;
  std::vector<Level> marginals(const DrawnSegments& segments,
                               const std::vector<int>& rows) override;
  void draw(DrawnSegments& segments, Random& random, bool is_wanted, Column& path) override;

 private:
  // Of the level where the trend's term is at `origin`, and of each term's coefficient.
  struct Line {
    double origin;
    Vector mean;
    Matrix covariance;
  };

  double time_at(int t) const { return model_.trend ? model_.terms(t, 0) : 0; }
  Line regress(const DrawnSegment& segment, const Matrix& moments) const;
  Line own_line(const DrawnSegment& segment);
  double squares_about(const Line& line, int begin, int end);
  std::vector<Line> own_lines(const DrawnSegments& segments);
  void tie(Line& line, const Line& other, const DrawnSegments& segments, int later) const;
  std::vector<Line> smoothed(const DrawnSegments& segments);
  void centre(std::vector<Line>& lines, const DrawnSegments& segments) const;
  Level on_line(const Line& line, int t) const;
  Level at_row(const std::vector<Line>& lines, const DrawnSegments& segments, int i, int t) const;

  const WorkingModel& model_;
  RangeMoments moments_;
  Matrix scratch_;
  std::vector<Line> fitted_lines_;  // Each from its own rows alone.
  // For each fitted segment, the reported coefficients less those of this posterior. The report
  // knows more, such as how the lags approach a new level.
  Matrix corrections_;
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_LINE_POSTERIOR_H_
