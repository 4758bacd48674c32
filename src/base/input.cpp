#include "base/input.h"

#include <utility>

namespace vsbt {

Series Input::series(Column column) const { return {std::move(column), position, regressors}; }

Series Input::standardised() const {
  Series result = series(values.col(0).array());
  result.standardise(scale);
  result.weigh(weights);
  return result;
}

}  // namespace vsbt
