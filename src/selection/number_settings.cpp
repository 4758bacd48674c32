#include "selection/number_settings.h"

#include <set>

#include "search/number.h"
#include "selection/kinds.h"

namespace vsbt {
namespace {

// Bai and Perron's (2003) trimming: the least share of the rows in a segment.
constexpr double kTrimming = 0.15;
// Among more segments it shrinks in proportion, so that over a third of the rows stay free.
constexpr int kTrimmedSegments = 4;

// Too few changes leave steps over. A drift, lags, a trend, a season, modes or a handover would be
// chosen just to follow those, and the changes would go to whatever blip it cannot follow. So the
// models may have these only if the `best` with any number has them.
void keep_to_terms(const Candidate& best, Settings& settings) {
  Record terms = best.terms();
  const auto has = [&terms](const char* name) { return terms[name] == Record(true); };
  const bool has_lags = !(terms["order"] == Record(0));
  // A drift may stand for lags, a trend or a handover.
  if (!has("wander")) {
    settings.wander = false;
    if (!has("trend")) settings.trend = false;
    if (!has_lags) settings.order = 0;
    settings.gradual = has("gradual");
  }
  // Beside lags or a drift, a whole step can pass for one outlier.
  if ((has_lags || has("wander")) && terms["noise"] == Record("gaussian")) settings.student = false;
  if (!(terms["noise"] == Record("mixture")) && !has("level_noise")) settings.mixture = false;
  if (!settings.find_periods) return;
  std::set<double> periods;
  for (const char* name : {"season", "regime_periods"}) {
    const Column& own = terms[name].numbers();
    periods.insert(own.data(), own.data() + own.size());
  }
  settings.periods.assign(periods.begin(), periods.end());
  settings.guess_periods = settings.find_periods = false;
}

// A change too many costs least where it cuts off a few rows, which says nothing. So segments are
// trimmed, but by no more than half of any that was `found`, whose cuts must stay free to move.
void trim_segments(const Partition& found, Settings& settings) {
  const auto values_in = [&found](int begin, int end) {
    return row_count(found.objective().table.range(begin, end));
  };
  double inner = kTrimming * values_in(0, found.objective().rows()) *
                 std::min(kTrimmedSegments / (*settings.n_changes + 1.0), 1.0);
  double outer = inner;
  for (int i = 0; i < found.size(); ++i) {
    double& least = i == 0 || i + 1 == found.size() ? outer : inner;
    least = std::min(least, values_in(found[i].begin, found[i].end) / 2);
  }
  settings.min_length = std::max(settings.min_length, static_cast<int>(inner));
  settings.end_length =
      std::clamp(static_cast<int>(outer), settings.end_length, settings.min_length);
}

}  // namespace

Settings settings_for_number(const Task& task) {
  Settings settings = task.settings;
  if (settings.n_changes.value_or(0) <= count_of(settings.known)) return settings;
  const Settings open = without_number(settings);
  const Task first{task.input, open, task.monitor};
  const SharedCandidate best = weigh_models(first).entries().front();
  // Several columns choose their terms one by one, with any number.
  if (best->of_one_column() != nullptr) keep_to_terms(*best, settings);
  // Only the default `min_length` is shorter at the ends. And one time may have any number of rows.
  const Partition& found = best->partition();
  if (*settings.n_changes >= found.size() && settings.end_length < settings.min_length &&
      !found.objective().ties().any())
    trim_segments(found, settings);
  return settings;
}

}  // namespace vsbt
