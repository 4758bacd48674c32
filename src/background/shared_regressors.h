// What the regressors do in all regimes alike, taken off before the lags see the series. The lags
// are then those of the errors. Otherwise they would carry on each move of a strong regressor.
#ifndef VSBT_BACKGROUND_SHARED_REGRESSORS_H_
#define VSBT_BACKGROUND_SHARED_REGRESSORS_H_

#include <utility>

#include "background/part.h"

namespace vsbt {

class SharedRegressors final : public Part {
 public:
  // `slopes` are of the user's regressors. Each regime adds its own to them.
  SharedRegressors(Vector slopes, double cost) : slopes_(std::move(slopes)), cost_(cost) {}

  Column offset(const Series& series) const override {
    return series.regressors.leftCols(slopes_.size()).lazyProduct(slopes_);
  }
  // Without its regressors, a value says nothing of its error.
  void annotate(Series& series) const override { series.forget_unusable(); }
  double cost() const override { return cost_; }
  void name(Record& terms) const override { terms["error_lags"] = true; }
  void describe(const Series& /*series*/, Record& report) const override {
    report["shared_slopes"] = slopes_;
  }

 private:
  Vector slopes_;
  double cost_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SHARED_REGRESSORS_H_
