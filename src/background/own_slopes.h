// What the regressors do in each regime beyond what they do in all, taken off before a wandering
// baseline sees the series. The regimes themselves are found in that baseline's errors.
#ifndef VSBT_BACKGROUND_OWN_SLOPES_H_
#define VSBT_BACKGROUND_OWN_SLOPES_H_

#include <utility>

#include "background/part.h"

namespace vsbt {

class OwnSlopes final : public Part {
 public:
  // `slopes` has the shape of the regressors.
  explicit OwnSlopes(Matrix slopes) : slopes_(std::move(slopes)) {}

  Column terms_of(const Matrix& regressors) const {
    Column sum = Column::Zero(slopes_.rows());
    for (int j = 0; j < slopes_.cols(); ++j)
      sum += slopes_.col(j).array() * regressors.col(j).array();
    return sum;
  }
  Column offset(const Series& series) const override { return terms_of(series.regressors); }
  // The regimes pay for them.
  double cost() const override { return 0; }
  void name(Record& terms) const override { terms["own_slopes"] = true; }
  void describe(const Series& /*series*/, Record& /*report*/) const override {}

 private:
  Matrix slopes_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_OWN_SLOPES_H_
