#include "selection/joint/joint_kind.h"

#include <utility>

#include "selection/joint/joint_search.h"
#include "selection/regression/log_scale.h"

namespace vsbt {
namespace {

// No growth spans a hundred orders of magnitude, and the mean of such noise would overflow.
constexpr double kWidestRatio = 1e100;

// Regimes that take turns can pass for a period, so the search is repeated without any that was
// found. Over more rows than this they would have lost their phase.
constexpr int kMostDoubtedRows = 16384;

bool hints_at_logs(const Input& input) {
  LogScreen sum{0, 0};
  for (int j = 0; j < input.columns(); ++j) {
    const auto values = input.values.col(j).array();
    const double lowest = values.isNaN().select(kInfinity, values).minCoeff();
    const double highest = values.isNaN().select(0, values).maxCoeff();
    if (lowest <= 0 || highest / lowest > kWidestRatio) return false;
    if (highest <= lowest) continue;
    const LogScreen own = screen_log_scale(
        {{input.values.col(j).data(), input.rows(), 1}, {0, highest}, {}, {}, {}, {}, {}});
    sum.overall += own.overall;
    sum.local += own.local;
  }
  return std::max(sum.overall, sum.local) > kLeastLogScreen;
}

}  // namespace

void offer_joint(const Task& task, Shortlist& shortlist) {
  if (task.input.columns() < 2) return;
  const Settings& settings = task.settings;
  const auto read = [&](bool on_logs) {
    return std::make_shared<const Channels>(task.input, settings, on_logs, task.monitor);
  };
  const bool on_values = settings.offers("continuous");
  auto first = read(!on_values);
  const int informative = first->informative;
  const bool doubts_periods = first->has_found_periods && task.input.rows() <= kMostDoubtedRows;
  search_joint(std::move(first), task, 0, shortlist);
  if (doubts_periods) {
    Settings calendar = settings;
    calendar.find_periods = false;
    search_joint(std::make_shared<const Channels>(task.input, calendar, !on_values, task.monitor),
                 task, 0, shortlist);
  }
  if (!on_values || !settings.offers("log") || settings.keeps_values || !hints_at_logs(task.input))
    return;
  // A column that follows from others on one scale alone would leave scores of different data.
  if (auto logs = read(true); logs->informative == informative)
    search_joint(std::move(logs), task, -kLogScaleCost, shortlist);
}

}  // namespace vsbt
