// A baseline with a line for each regime of a Markov chain. Given a path, the coefficients are one
// step of Fisher scoring from the fitted ones, so lines move with the rows that a draw gives them.
#ifndef VSBT_DRAWS_CHAIN_POSTERIOR_H_
#define VSBT_DRAWS_CHAIN_POSTERIOR_H_

#include "draws/baseline_posterior.h"

namespace vsbt {

class ChainPosterior final : public BaselinePosterior {
 public:
  ChainPosterior(const WorkingModel& model, const FittedChain& chain);

  void measure_misfits(DrawnSegments& segments) override;
  std::vector<Level> marginals(const DrawnSegments& segments,
                               const std::vector<int>& rows) override;
  void draw(DrawnSegments& segments, Random& random, bool is_wanted, Column& path) override;

 private:
  // Of the level and the trend of each regime in turn.
  struct Lines {
    Vector mean;
    Matrix root;  // Of their covariance.
  };

  Lines lines_along(const DrawnSegments& segments) const;
  Level level_in(const Lines& lines, const DrawnSegment& segment, int t) const;

  const WorkingModel& model_;
  const FittedChain& chain_;
  int terms_;
  // For each regime, and in a column for each row: the scores and then the squares before it.
  std::vector<Matrix> through_;
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_CHAIN_POSTERIOR_H_
