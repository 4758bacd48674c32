// The logarithms of the values, for series whose changes and noise are proportional.
#ifndef VSBT_SELECTION_REGRESSION_LOG_SCALE_H_
#define VSBT_SELECTION_REGRESSION_LOG_SCALE_H_

#include "base/input.h"
#include "base/priors.h"

namespace vsbt {

// A screen that shows less than this will not grow into that.
constexpr double kLeastLogScreen = 1;

// How much better the steps of the logarithms are explained than those of the values, in log
// likelihood. It only says which scales are worth fitting.
struct LogScreen {
  double overall = kImpossible;  // With one variance for the whole series.
  double local = kImpossible;    // With one for each short stretch, as regimes could have.
};

// Impossible unless every value is positive.
LogScreen screen_log_scale(const Input& input);

// In the engine's units, with the Jacobian.
Series log_series(const Input& input);

}  // namespace vsbt

#endif  // VSBT_SELECTION_REGRESSION_LOG_SCALE_H_
