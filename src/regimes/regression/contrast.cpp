#include "regimes/regression/regression.h"

namespace vsbt {

std::vector<Contrast> Regression::contrast(const Side& /*before*/, const Side& /*after*/) const {
  return {};
}

}  // namespace vsbt
