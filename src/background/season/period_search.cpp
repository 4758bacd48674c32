#include "background/season/period_search.h"

#include <array>

#include "background/noise/first_weights.h"
#include "background/season/first_look.h"
#include "background/season/period_guess.h"
#include "background/season/phases.h"
#include "background/season/spectral_lines.h"

namespace vsbt {
namespace {

// The day in hours, half-hours, quarters, and ten, five and single minutes. These and their weeks
// count as a calendar's periods.
constexpr std::array<double, 6> kDays{24, 48, 96, 144, 288, 1440};
// Tides need about this many, and more would be a way to fit anything.
constexpr int kMostPeriods = 3;
constexpr double kStandardErrors = 3;
// In cycles over the series: the error that the other lines and the taper may leave in a frequency.
constexpr double kLeastError = 0.05;
// A season whose size follows a longer one has lines this many of its harmonics to each side.
constexpr int kSidebands = 2;
// The harmonics then lie so far apart that little of the spectrum is near one.
constexpr int kManyCycles = 24;

double error_of(const Line& line) {
  return std::max(kStandardErrors * frequency_error(line.height, line.steps),
                  kLeastError / line.steps);
}

// Which harmonic of the period the frequency is, or 0. A period that is not whole shows its higher
// harmonics folded back at half a cycle a step.
int harmonic_number(double frequency, double period, double error, double period_error) {
  for (const double seen : {frequency, 1 - frequency}) {
    const double number = std::round(seen * period);
    if (number < 1 || (number > 2 * harmonics_of(period) && !is_whole(period))) continue;
    if (std::abs(seen - number / period) < error + number * period_error) {
      return static_cast<int>(number);
    }
  }
  return 0;
}

// The waves of a known period can take up a line that stays within half a cycle of one of them.
// Over many cycles the fine detail of a season drifts, which moves its higher harmonics further.
bool is_known(const Line& line, const std::vector<double>& known) {
  const double longest = known.empty() ? 0 : *std::max_element(known.begin(), known.end());
  for (const double period : known) {
    const bool is_detail = line.frequency * period > 2.5 && line.steps > kManyCycles * period;
    const double error = std::max(error_of(line), (is_detail ? 2 : 0.5) / line.steps);
    const int sidebands = period < longest ? kSidebands : 0;
    for (int side = -sidebands; side <= sidebands; ++side) {
      if (harmonic_number(line.frequency + side / longest, period, error, 0) > 0) return true;
    }
  }
  return false;
}

// The lowest line of each family of harmonics, with the frequency that they all suggest.
std::vector<Line> fundamentals(std::vector<Line> lines) {
  std::sort(lines.begin(), lines.end(),
            [](const Line& a, const Line& b) { return a.frequency < b.frequency; });
  std::vector<Line> found;
  for (const Line& line : lines) {
    const auto adopts = [&line](Line& base) {
      const int number =
          harmonic_number(line.frequency, 1 / base.frequency, error_of(line), error_of(base));
      if (number < 2) return false;
      base.evidence += line.evidence;
      if (number * base.frequency > 0.5) return true;
      const double information = square(number) * line.height;
      base.height += information;
      base.frequency += (line.frequency / number - base.frequency) * information / base.height;
      return true;
    };
    if (std::none_of(found.begin(), found.end(), adopts)) found.push_back(line);
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Line& a, const Line& b) { return a.evidence > b.evidence; });
  return found;
}

bool allows(const Line& line, double period) {
  return std::abs(1 / period - line.frequency) < error_of(line);
}

// Whatever follows the day may follow the week too, whose own line a few weeks hardly show.
void add_week(std::vector<double>& periods, double span) {
  for (const double day : kDays) {
    const auto has = [&](double period) {
      return std::count(periods.begin(), periods.end(), period) > 0;
    };
    if (has(day) && !has(7 * day) && span >= 2 * 7 * day) periods.push_back(7 * day);
  }
}

Periods periods_from(std::vector<Line> lines, const std::vector<double>& known,
                     const Series& series, Monitor& monitor) {
  Periods periods{known, {}};
  const auto drop_explained = [&] {
    const auto explained = [&](const Line& line) { return is_known(line, periods.given); };
    lines.erase(std::remove_if(lines.begin(), lines.end(), explained), lines.end());
  };
  drop_explained();
  for (const Line& line : fundamentals(lines)) {
    for (const double day : kDays) {
      if (is_known(line, periods.given)) break;
      if (allows(line, day)) periods.given.push_back(day);
      if (allows(line, 7 * day)) periods.given.push_back(7 * day);
    }
  }
  add_week(periods.given, span_of(series));
  drop_explained();
  for (const Line& line : fundamentals(std::move(lines))) {
    if (count_of(periods.found) == kMostPeriods) break;
    const double whole = std::round(1 / line.frequency);
    const double period = allows(line, whole) ? whole : std::max(1 / line.frequency, 2.0);
    if (!looks_like_regimes(series, period, monitor)) periods.found.push_back(period);
  }
  return periods;
}

Periods periods_shown(const Series& series, const Settings& settings, Monitor& monitor) {
  const std::vector<double> known =
      settings.guess_periods ? guess_periods(series, settings.log_columns) : settings.periods;
  if (!settings.find_periods) return {known, {}};
  std::vector<Line> lines = spectral_lines(series, settings.log_columns, monitor);
  // A guess gives way to a line that is near it, but clearly not at it.
  const auto refutes = [&known](const Line& line) {
    const double apart = std::abs(line.frequency - 1 / known.front());
    return apart > error_of(line) && apart * line.steps < 2;
  };
  if (settings.guess_periods && !known.empty() &&
      std::any_of(lines.begin(), lines.end(), refutes)) {
    return periods_from(std::move(lines), {}, series, monitor);
  }
  return periods_from(std::move(lines), known, series, monitor);
}

}  // namespace

// Regressors can cancel a cycle or drown it, and they can take it away with them too.
Periods periods_to_try(const Series& series, const Settings& settings, Monitor& monitor) {
  Periods periods = periods_shown(series, settings, monitor);
  if (series.regressors.cols() == 0 || !(settings.guess_periods || settings.find_periods))
    return periods;
  Series rest = series;
  rest.subtract(regressors_effect(series));
  const Periods behind = periods_shown(rest, settings, monitor);
  if (behind.all().size() > periods.all().size()) periods = behind;
  return periods;
}

Periods without_longest(const Periods& periods, const std::vector<double>& kept) {
  Periods shorter;
  if (kept.empty()) return shorter;
  const auto has = [](const auto& all, double period) {
    return std::find(all.begin(), all.end(), period) != all.end();
  };
  const double longest = *std::max_element(kept.begin(), kept.end());
  for (const double period : kept) {
    if (period < longest)
      (has(periods.given, period) ? shorter.given : shorter.found).push_back(period);
  }
  if (has(kDays, longest / 7) && !has(kept, longest / 7)) shorter.given.push_back(longest / 7);
  return shorter;
}

}  // namespace vsbt
