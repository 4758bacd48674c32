#include "selection/regression/noise_regimes.h"

#include <utility>

#include "background/noise/first_weights.h"
#include "search/search.h"
#include "selection/regression/term_search.h"

namespace vsbt {

Trial find_noise_regimes(Series residuals, Settings settings, Monitor& monitor) {
  settings.order = 0;
  settings.trend = settings.student = false;
  settings.shared.emplace_back("level");
  settings.zero_level = true;
  settings.start = Start::kSearch;
  const auto series = std::make_shared<const Series>(std::move(residuals));
  const SharedObjective objective =
      regression_objective(Design(series, {}, gap_weights(*series, 0)), settings, monitor);
  // A size of noise takes more rows to show than a level does.
  const Partition found = search(*objective, 4 * default_cell(series->size()));
  if (settings.varies("noise")) return {objective, found};
  // The search had only a low guess of the noise that its regimes share.
  return TrialRunner(series, settings, monitor).at({}, found.segments());
}

Column relative_noise(const Partition& partition) {
  if (partition.size() == 1) return {};
  const std::vector<GaussGamma> regimes = regressions_in(partition);
  Column sizes(partition.objective().rows());
  double mean_log = 0;
  for (const Segment& segment : partition.segments()) {
    const double variance = 1 / regimes[segment.regime].noise_precision();
    sizes.segment(segment.begin, segment.length()).fill(variance);
    mean_log += std::log(variance) * segment.length() / count_of(sizes);
  }
  return sizes / std::exp(mean_log);
}

}  // namespace vsbt
