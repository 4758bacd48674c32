#include "selection/count/count_screen.h"

#include "base/priors.h"

namespace vsbt {
namespace {

// Above this a Poisson count is all but normal, and an overdispersed one all but log-normal, so a
// series that never comes so low gains nothing from being called counts.
constexpr double kSmallCount = 30;
// With so many times Poisson's variance, nothing of the counting shows. Values that are never 0
// are then measurements, for the log scale.
constexpr double kMostDispersion = 8;
// Two Poisson counts differ, squared, by their sum on average, and by more if their rates differ.
// Values that differ by less than this share of it are measurements.
constexpr double kSteadiest = 0.4;
// Smaller sums have too few possible differences to show it, and fewer pairs show it by chance.
constexpr double kTellingSum = 4;
constexpr int kTellingPairs = 10;
// Over so many, Poisson counts are that steady in fewer than one series in a thousand.
constexpr int kDecisivePairs = 40;
// A density stands in for a probability only if it is about flat over a unit. A Poisson count with
// so many zeros has a deviation near 1 or below, where a density can gain by ties alone.
constexpr double kManyZeros = 0.25;
// Those zeros are small counts, rather than a switch that is off, if there is a 1 for every few
// times that they end.
constexpr double kManyOnes = 0.1;
// Runs of 0 and 1 that end by chance have geometric lengths. Among twenty, one is then under a
// quarter of their mean in over 99 series in 100, which a timer's never are.
constexpr int kManyRises = 10;
constexpr double kBriefRun = 0.25;

// Whole numbers whose variance is their mean, over so many rows that this is no coincidence, are
// Poisson counts, and no other model is worth fitting.
constexpr int kManyRows = 1 << 15;
// The ratio of that variance, from differences, to the mean has a variance of 3 / rows.
constexpr double kPoissonErrors = 3;

struct CountSummary {
  bool whole = true;
  double lowest = kInfinity;
  double highest = 0;
  int rows = 0;
  int zeros = 0;
  int ones = 0;
  int rises = 0;                // From 0.
  int flickers = 0;             // 0 1 0, or 1 0 1.
  double shortest = kInfinity;  // Of the runs of one value that have both their ends.
  int pairs = 0;
  double unsteadiness = 0;
  double scatter = 0;  // The squared differences of all pairs, and their sums.
  double sums = 0;
};

CountSummary look_at(const Input& input) {
  CountSummary look;
  double last = kNotANumber;
  double before = kNotANumber;
  double run_start = -kInfinity;
  for (int t = 0; t < input.rows() && look.whole; ++t) {
    const double value = input.values(t, 0);
    if (std::isnan(value)) continue;
    // From 2^53 on, every number is whole.
    look.whole = value >= 0 && value < 0x1p53 && value == std::floor(value);
    look.lowest = std::min(look.lowest, value);
    look.highest = std::max(look.highest, value);
    ++look.rows;
    look.zeros += static_cast<int>(value == 0);
    look.ones += static_cast<int>(value == 1);
    look.rises += static_cast<int>(last == 0 && value > 0);
    look.flickers += static_cast<int>(value == before && value + last == 1);
    if (look.rows > 1 && value != last) {
      look.shortest = std::min(look.shortest, look.rows - run_start);
      run_start = look.rows;
    }
    if (value + last >= kTellingSum) {
      ++look.pairs;
      // A jump counts as two deviations at most.
      look.unsteadiness += std::min(square(value - last) / (value + last), 4.0);
    }
    if (look.rows > 1) {
      look.scatter += square(value - last);
      look.sums += value + last;
    }
    before = last;
    last = value;
  }
  return look;
}

bool settings_allow(const Task& task) {
  const Settings& settings = task.settings;
  return task.input.weights.size() == 0 && settings.order.value_or(0) == 0 &&
         !settings.student.value_or(false) && !settings.mixture.value_or(false) &&
         (settings.varies("level") || settings.varies("slope"));
}

}  // namespace

CountScreen screen_counts(const Task& task) {
  const Settings& settings = task.settings;
  const CountScreen no{Countedness::kNot, false};
  if (!(settings.offers("count") || settings.offers("binomial"))) {
    return no;
  }
  if (settings.families.size() == 1) return {Countedness::kPlainly, settings.offers("binomial")};
  if (!settings_allow(task)) return no;
  const CountSummary look = look_at(task.input.as_recorded());
  // A walk in values that are so near to 0 would soon forecast some below it.
  const bool walks_near_zero = settings.wander == true && !settings.keeps_values &&
                               look.lowest <= 1 && look.highest <= kSmallCount;
  const bool steady = look.pairs >= (walks_near_zero ? kDecisivePairs : kTellingPairs) &&
                      look.unsteadiness < kSteadiest * look.pairs;
  if (!look.whole || look.lowest == look.highest || steady) return no;
  const double error = std::sqrt(3.0 / std::min(look.rows, kManyRows));
  const bool like_poisson = std::abs(std::log(look.scatter / look.sums)) < kPoissonErrors * error;
  const bool poisson = like_poisson && look.rows > kManyRows;
  if (look.lowest > kSmallCount && !poisson) return no;
  if (look.zeros == 0 && look.scatter > kMostDispersion * look.sums) return no;
  const bool binary = look.highest == 1;
  const bool sparse = look.zeros >= kManyZeros * look.rows && look.ones >= kManyOnes * look.rises;
  const bool runs_by_chance = binary && look.rises >= kManyRises &&
                              look.shortest < kBriefRun * look.rows / (2 * look.rises);
  const bool plain = !settings.keeps_values &&
                     (poisson || runs_by_chance || (look.flickers > 0 && (binary || sparse)));
  if (plain || walks_near_zero) return {Countedness::kPlainly, binary};
  const double otherwise = look.lowest <= kNearZero ? 0 : -kLogOddsOfCounts;
  return {Countedness::kPerhaps, binary, like_poisson ? kLogOddsOfCounts : otherwise};
}

}  // namespace vsbt
