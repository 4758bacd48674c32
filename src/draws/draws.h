// The posterior of the parameters and the baseline, mixed over drawn models and cuts.
#ifndef VSBT_DRAWS_DRAWS_H_
#define VSBT_DRAWS_DRAWS_H_

#include "base/monitor.h"
#include "base/record.h"
#include "draws/random.h"
#include "draws/working_model.h"

namespace vsbt {

struct DrawnCuts {
  int model;
  std::vector<int> cuts;
  std::vector<int> regimes;  // Of each segment, if the model is a Markov chain.
};

struct DrawTask {
  std::vector<WorkingModel> models;  // The first is the reported one.
  std::vector<DrawnCuts> draws;
  Random random;
  Monitor& monitor;
};

// The segments of each draw in turn: their "regime", and in the units of their own model's engine
// their "level", their "slope" for one step and the deviation of their "noise".
Record draw_parameters(DrawTask& task);

// Fills a row for each draw, in the user's units.
void draw_baseline_rows(DrawTask& task, Eigen::Ref<Matrix> baselines);

// The "lower" and "upper" quantile of those in each row, where a normal's are `score` deviations
// out. The baseline is integrated out of each draw, so that few are needed.
Record credible_band(DrawTask& task, double score);

}  // namespace vsbt

#endif  // VSBT_DRAWS_DRAWS_H_
