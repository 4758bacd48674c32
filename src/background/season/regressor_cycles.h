// Regressors that have the series' cycles, as the temperature has the year. Either they or the
// waves can explain a cycle, so fitting each on what the other leaves would take hundreds of
// rounds. Their slopes are told by what they do apart from their own season (Frisch, Waugh and
// Lovell).
#ifndef VSBT_BACKGROUND_SEASON_REGRESSOR_CYCLES_H_
#define VSBT_BACKGROUND_SEASON_REGRESSOR_CYCLES_H_

#include <functional>

#include "background/season/waves.h"

namespace vsbt {

class RegressorCycles {
 public:
  // What a term of the series becomes in the residuals.
  using Filter = std::function<Column(Column)>;

  RegressorCycles(const Series& series, const std::vector<double>& periods, Monitor& monitor);

  // Whether any of the user's regressors has a season.
  bool any() const { return seasons_.size() > 0; }

  // Fits the waves and a move of the slopes together, and updates `residuals` by both. Returns the
  // move, which is for the caller's regression to make.
  Vector fit(Waves& waves, const Series& series, const Filter& filter, Residuals& residuals,
             Monitor& monitor) const;

 private:
  Matrix seasons_;  // Of each regressor.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_REGRESSOR_CYCLES_H_
