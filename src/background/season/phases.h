// Where rows fall in a cycle. Periods are in the units of `Series::position`.
#ifndef VSBT_BACKGROUND_SEASON_PHASES_H_
#define VSBT_BACKGROUND_SEASON_PHASES_H_

#include "background/part.h"

namespace vsbt {

// The steps of real time that the series covers.
inline double span_of(const Series& series) { return series.position_at(series.size() - 1) + 1; }

inline bool is_even(const Series& series) { return series.position.size() == 0; }

// Whether each row is one step on from the last, by the clock that the seasons follow.
inline bool is_in_step(const Series& series) { return is_even(series) && series.clock.size() == 0; }

inline bool is_whole(double period) { return std::abs(period - std::round(period)) < 1e-9; }

// The rows over which a running mean takes the level and leaves the season.
int rows_in_cycle(const Series& series, double period);

// The fewest rows, up to `most`, after which all the periods start again together. 0 if none.
int common_cycle(const std::vector<double>& periods, int most);

// Which of `slots` equal parts of the cycle each row is nearest to.
std::vector<int> slots_of(const Series& series, double period, int slots);

// What the filters of `residuals` make of an offset.
Column filtered(Column offset, const Residuals& residuals);

// Rows with the same phase and the same filter, merged into one by their weighted mean. A fit of
// anything that repeats after `cycle` rows is the same on these few as on all.
class Fold {
 public:
  // `clock` is whole, or empty if it is the row. It must outlive this.
  Fold(const Residuals& residuals, int cycle, const Column& clock);

  // Whether there are so few that folding saves work. If not, there is nothing to fit.
  bool pays() const { return folded_.value.size() > 0; }
  Residuals& folded() { return folded_; }
  // Gives the rows what has been done to the values of `folded()`.
  void unfold(Residuals& residuals) const;

 private:
  int cycle_;
  const Column& clock_;
  std::vector<int> starts_;  // Where each stretch's cycle lies among the folded rows.
  Residuals folded_;
  Column before_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_PHASES_H_
