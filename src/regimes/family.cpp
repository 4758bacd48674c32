#include "regimes/family.h"

#include <utility>

namespace vsbt {

// evidence = E ln p(rows | parameters) - KL(posterior || prior)
RegimeUpdater Family::updater(const Statistics& anchor) const {
  return [this, anchor](const Statistics& /*statistics*/) {
    std::unique_ptr<const Regime> regime = posterior(anchor);
    const double divergence = regime->expected_log_density().dot(anchor) - evidence(anchor);
    return RegimeUpdate{std::move(regime), divergence};
  };
}

}  // namespace vsbt
