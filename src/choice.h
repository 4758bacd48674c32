// The whole choice of model: the season, and the terms given the season.
#ifndef VSBT_CHOICE_H_
#define VSBT_CHOICE_H_

#include "candidate.h"
#include "season.h"

namespace vsbt {

struct Choice {
  double score() const { return candidate.score - season.cost(); }

  Candidate candidate;  // Of the series less the season.
  Season season;
  // The periods whose fundamental wave differs between regimes. Their cosines and sines follow the
  // user's regressors in the design.
  std::vector<double> regime_periods;
};

Choice choose_model(const std::shared_ptr<const Series>& series, const Settings& settings,
                    Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_CHOICE_H_
