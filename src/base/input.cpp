#include "base/input.h"

#include <utility>

#include "base/large_pages.h"

namespace vsbt {

Series Input::series(Column column) const {
  Series result(std::move(column), position, regressors);
  result.clock = clock;
  return result;
}

Input Input::with_values(const double* data, int count) const {
  return {{data, rows(), count},
          scale,
          position,
          regressors,
          weights,
          exposure,
          trials,
          clock,
          nullptr,
          units};
}

Series Input::standardised() const {
  Series result = series(long_column(values.col(0).array()));
  result.standardise(scale);
  result.weigh(weights);
  return result;
}

}  // namespace vsbt
