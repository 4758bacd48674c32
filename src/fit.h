// The two ways through the engine, from a series to everything that a fit reports.
#ifndef VSBT_FIT_H_
#define VSBT_FIT_H_

#include "choice.h"
#include "map_tree.h"
#include "uncertainty.h"

namespace vsbt {

struct Fit {
  Choice choice;
  std::unique_ptr<Variational> variational;
  std::vector<MapNode> map_tree;  // Its regimes are numbered as in `variational`.
  Uncertainty uncertainty;
  std::vector<PossibleRegime> last_regimes;
};

// Searches for the model and the cuts, then runs the paper's updates from them.
Fit fit_by_search(Series series, const Settings& settings, Monitor& monitor);

// The paper's start and updates alone. Without gates it is the paper's baseline.
Fit fit_as_paper(Series series, const Settings& settings, bool gated, Monitor& monitor);

// The one-step predictions, with the season. NaN in the rows that serve only as lags.
Column fitted_values(const Fit& fit);

}  // namespace vsbt

#endif  // VSBT_FIT_H_
