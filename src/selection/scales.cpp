#include "selection/scales.h"

#include <utility>

#include "background/noise/level_noise.h"
#include "base/sizes.h"
#include "selection/count/count_screen.h"
#include "selection/regression/log_scale.h"

namespace vsbt {
namespace {

// A gain for each row, even with a variance for each stretch, that regimes seldom make up.
constexpr double kDecisiveScreen = 0.02;

// Whoever names the noise, or gives it a prior, has said what it is like.
bool leaves_noise_open(const Settings& settings) {
  return !settings.keeps_values && !settings.regime_prior.is_given() &&
         (settings.only_known || !settings.mixture);
}

}  // namespace

void each_scale(const Task& task, const std::function<bool(Series)>& fit) {
  const Settings& settings = task.settings;
  const bool on_values = settings.offers("continuous");
  if ((!on_values && !settings.offers("log")) || counts_are_plain(task)) return;
  LogScreen logs = on_values ? LogScreen() : LogScreen{kInfinity, kInfinity};
  if (on_values && settings.offers("log")) logs = screen_log_scale(task.input);
  const double decisive = kDecisiveScreen * task.input.rows();
  const auto fit_logs = [&] {
    Series series = log_series(task.input);
    if (on_values) series.log_constant -= kLogScaleCost;
    return fit(std::move(series));
  };
  const bool logs_lead = !settings.keeps_values && logs.local > std::max(decisive, kLeastLogScreen);
  const bool logs_first = logs_lead || (is_long(task.input.rows()) && logs.overall > decisive &&
                                        logs.local > kLeastLogScreen);
  const bool is_easy = logs_first && fit_logs();
  if (on_values && (!logs_lead || is_easy)) {
    Series values = task.input.standardised();
    const std::optional<LevelNoise> follows =
        leaves_noise_open(settings) ? find_level_noise(values) : std::nullopt;
    if (!follows || fit(with_level_noise(values, follows->law)) || follows->gain < decisive)
      fit(std::move(values));
  }
  if (!logs_first && std::max(logs.overall, logs.local) > kLeastLogScreen) fit_logs();
}

}  // namespace vsbt
