#include "background/wander/level_jumps.h"

#include "base/priors.h"
#include "search/alike_steps.h"

namespace vsbt {
namespace {

// A filter has forgotten all but exp(-12) of a row after this many memories.
constexpr double kMemory = 12;

// A jump distorts the gains for about this many memories on each side.
constexpr double kEcho = 3;

// Each round at least halves a block that holds more jumps.
constexpr int kMostJumpRounds = 24;

// Tiles of this many rows fit the processor's cache.
constexpr int kTileRows = 2048;

// The log odds of a jump that a given number of them calls for, and against any other.
constexpr double kLogCalledFor = 1e7;
// Spare jumps are tried in the place of the weakest so many times, one for every so many at a time.
constexpr int kJumpTrades = 4;
constexpr int kJumpsForASpare = 8;

int rows_in(double memories, const LocalLevel& walk) {
  return static_cast<int>(std::min<double>(memories * walk.memory(), walk.rows()));
}

double squared_size_prior(const LocalLevel& walk, int cut, const Sides& jump) {
  const double own = std::min({walk.step[cut], walk.noise[cut], walk.noise[cut - 1]});
  const double width = square(kJumpScale) * walk.variance * own + jump.variance();
  return width / square(kPi * (width + square(jump.size())));
}

void drop_weakest_jumps(const JumpSearch& search, LocalLevel& walk, int number) {
  if (count_of(walk.jumps) <= number) return;
  const auto gain_of = [&](int i) {
    return search.is_known(walk.jumps[i]) ? kInfinity : search.in_place(walk, i).gain;
  };
  std::vector<double> gains(walk.jumps.size());
  for (int i = 0; i < count_of(gains); ++i) gains[i] = gain_of(i);
  while (count_of(gains) > number) {
    const auto weakest = std::min_element(gains.begin(), gains.end());
    const int index = static_cast<int>(weakest - gains.begin());
    gains.erase(weakest);
    walk.jumps.erase(walk.jumps.begin() + index);
    for (int i = std::max(index - 1, 0); i < std::min(index + 1, count_of(gains)); ++i)
      gains[i] = gain_of(i);
  }
}

}  // namespace

JumpSearch::JumpSearch(const Series& series, const Settings& settings, Monitor& monitor)
    : settings_(settings),
      monitor_(monitor),
      structure_(series.size(), settings),
      ties_(series.ties),
      most_jumps_(settings.only_known || !settings.varies("level")
                      ? 0
                      : std::min(settings.max_segments(), settings.max_regimes) - 1),
      seen_(series.size() + 1) {
  for (int t = 0; t < series.size(); ++t)
    seen_[t + 1] = seen_[t] + static_cast<int>(series.is_usable(t));
}

bool JumpSearch::is_known(int cut) const {
  return std::binary_search(settings_.known.begin(), settings_.known.end(), cut);
}

double JumpSearch::log_prior_at(int cut) const {
  const std::vector<int>& invited = settings_.invited;
  return std::binary_search(invited.begin(), invited.end(), cut) ? structure_.invitation() : 0;
}

double JumpSearch::log_odds(int others) const {
  if (settings_.n_changes) return others < *settings_.n_changes ? kLogCalledFor : -kLogCalledFor;
  return structure_.log_cut_odds(others - count_of(settings_.known) + 1);
}

bool JumpSearch::leaves_room(int begin, int cut, int end) const {
  return ties_.is_edge(cut) &&
         seen_[cut] - seen_[begin] >= (begin == 0 ? settings_.end_length : settings_.min_length) &&
         seen_[end] - seen_[cut] >=
             (end + 1 == count_of(seen_) ? settings_.end_length : settings_.min_length);
}

std::vector<int> JumpSearch::admissible(const std::vector<int>& cuts) const {
  std::set<int> edges(settings_.known.begin(), settings_.known.end());
  edges.insert({0, count_of(seen_) - 1});
  for (const int cut : cuts) {
    const auto next = edges.lower_bound(cut);
    if (count_of(edges) - 2 < most_jumps_ && leaves_room(*std::prev(next), cut, *next))
      edges.insert(cut);
  }
  return {std::next(edges.begin()), std::prev(edges.end())};
}

std::pair<int, int> JumpSearch::remembered(const LocalLevel& walk, int begin, int end, int from,
                                           int to) const {
  const int reach = rows_in(kMemory, walk);
  return {std::max(row_with(seen_[from] - reach), begin),
          std::min(row_with(seen_[to] + reach), end)};
}

// The blocks were filtered apart, each with a flat prior on its slope. This puts in its place that
// the slope is the same on both sides of the jump.
double JumpSearch::log_slope_goes_on(const LocalLevel& walk, int index) const {
  const int cut = walk.jumps[index];
  const auto [first, last] =
      remembered(walk, walk.block_begin(index), walk.block_end(index + 1), cut, cut + 1);
  double result = 0;
  walk.both_ways(first, last, [&](int t, const DriftState& before, DriftState after) {
    if (t != cut) return;
    after.observe(walk.value[t], walk.noise_at(t));
    const double variance = before.slope_variance + after.slope_variance;
    result = (std::log(LocalLevel::kFlatSlope * walk.variance / variance) -
              square(after.slope - before.slope) / variance) /
             2;
  });
  return result;
}

JumpProfile JumpSearch::profile(const LocalLevel& walk, int begin, int end, int from, int to,
                                double least, double depth) const {
  const auto [first, last] = remembered(walk, begin, end, from, to);
  JumpProfile result{Gains::none(from, to), std::vector<Sides>(to - from)};
  // The gain is the prior density of the jump's size, over the density that the walk gives to the
  // same move. Its first term, the surprise, is the most that it can be.
  walk.both_ways(first, last, [&](int t, const DriftState& before, DriftState after) {
    if (t < from || t >= to) return;
    after.observe(walk.value[t], walk.noise_at(t));
    const Sides& jump = result.sides[t - from] = {before, after};
    if (!before.known() || !after.known()) return;
    const double surprise = square(jump.size()) / jump.variance() / 2 + log_prior_at(t);
    if (surprise >= least && (leaves_room(begin, t, end) || is_known(t))) result.set(t, surprise);
  });
  const auto full_gain = [&](int t) {
    const Sides& jump = result.sides[t - from];
    return result.gain_at(t) +
           std::log(2 * kPi * jump.variance() * squared_size_prior(walk, t, jump)) / 2;
  };
  const int top = depth < kInfinity ? result.best() : from;
  const bool has_top = depth < kInfinity && result.gain_at(top) > kImpossible;
  const double faint = has_top ? full_gain(top) - depth : kImpossible;
  for (int t = from; t < to; ++t)
    result.set(t, result.gain_at(t) > faint ? full_gain(t) : kImpossible);
  monitor_.tick(30 * (last - first));
  return result;
}

int JumpSearch::row_with(int seen) const {
  const int rows = count_of(seen_) - 1;
  if (seen_[rows] == rows) return std::clamp(seen, 0, rows);
  return std::min(
      static_cast<int>(std::lower_bound(seen_.begin(), seen_.end(), seen) - seen_.begin()), rows);
}

void JumpSearch::inside(const LocalLevel& walk, int begin, int end, double least,
                        const std::function<void(const JumpProfile&)>& visit) const {
  const int tile = static_cast<int>(
      std::clamp<double>(4 * kMemory * walk.memory(), kTileRows, std::max(walk.rows(), kTileRows)));
  for (int from = begin; from < end; from += tile)
    visit(profile(walk, begin, end, from, std::min(from + tile, end), least));
}

JumpProfile JumpSearch::around(const LocalLevel& walk, int index, double depth) const {
  const int cut = walk.jumps[index];
  const int begin = walk.block_begin(index);
  const int end = walk.block_end(index + 1);
  if (is_known(cut)) return profile(walk, begin, end, cut, cut + 1, 0);
  const int reach = rows_in(kEcho, walk) + settings_.min_length;
  return profile(walk, begin, end, std::max(row_with(seen_[cut] - reach), begin),
                 std::min(row_with(seen_[cut] + reach), end), 0, depth);
}

LevelJump JumpSearch::in_place(const LocalLevel& walk, int index) const {
  const int cut = walk.jumps[index];
  return profile(walk, walk.block_begin(index), walk.block_end(index + 1), cut, cut + 1, 0).at(cut);
}

double JumpSearch::log_prior_of_place(const Gains& places, int cut, int others) const {
  if (is_known(cut)) return 0;
  return structure_.log_cut_odds(others - count_of(settings_.known) + 1) + places.log_total() -
         places.highest() + log_prior_at(cut);
}

double JumpSearch::log_prior(const LocalLevel& walk) const {
  const int count = count_of(walk.jumps);
  Column sizes(count);
  Column variances(count);
  Column alone(count);
  double sum = 0;
  for (int i = 0, others = count_of(settings_.known); i < count; ++i) {
    const int cut = walk.jumps[i];
    const JumpProfile places = around(walk, i, kFaintPlace);
    sizes[i] = places.at(cut).size();
    variances[i] = places.at(cut).variance();
    alone[i] = std::log(squared_size_prior(walk, cut, places.at(cut))) / 2;
    if (walk.curves()) sum += log_slope_goes_on(walk, i);
    sum += log_prior_of_place(places, cut, others);
    others += static_cast<int>(!is_known(cut));
  }
  return sum + log_prior_of_steps(sizes, variances, alone);
}

void JumpSearch::tidy(LocalLevel& walk) const {
  Seen seen;
  tidy(walk, seen);
}

void JumpSearch::tidy(LocalLevel& walk, Seen& seen) const {
  if (settings_.n_changes) drop_weakest_jumps(*this, walk, *settings_.n_changes);
  for (int i = 0; i < count_of(walk.jumps); ++i) {
    const int begin = walk.block_begin(i);
    const int end = walk.block_end(i + 1);
    if (is_known(walk.jumps[i]) || seen.count({begin, walk.jumps[i], end}) > 0) continue;
    const JumpProfile places = around(walk, i, 1);
    walk.jumps[i] = places.best();
    if (places.gain_at(walk.jumps[i]) + log_odds(count_of(walk.jumps) - 1) > 0) {
      seen.insert({begin, walk.jumps[i], end});
    } else {
      walk.jumps.erase(walk.jumps.begin() + i--);
    }
  }
}

bool JumpSearch::add(LocalLevel& walk, Seen& seen) const {
  const std::optional<int>& number = settings_.n_changes;
  const int most =
      number && most_jumps_ > 0 ? *number + 1 + *number / kJumpsForASpare : most_jumps_;
  if (count_of(walk.jumps) >= most) return false;
  const double least = number ? -kLogCalledFor : -log_odds(count_of(walk.jumps));
  if (number) seen.clear();
  const int echo = rows_in(kEcho, walk) + settings_.min_length;
  std::vector<std::pair<double, int>> peaks;
  walk.each_block([&](int begin, int end) {
    if (!seen.insert({begin, end, end}).second) return;
    inside(walk, begin, end, least, [&](const JumpProfile& places) {
      for (const int cut : places.peaks(least)) peaks.emplace_back(-places.gain_at(cut), cut);
    });
  });
  std::sort(peaks.begin(), peaks.end());
  std::set<int> added;
  for (const auto& [loss, cut] : peaks) {
    if (count_of(walk.jumps) + count_of(added) == most) break;
    const int block = static_cast<int>(std::lower_bound(walk.jumps.begin(), walk.jumps.end(), cut) -
                                       walk.jumps.begin());
    const auto near = [&, cut = cut](int other) {
      return other > walk.block_begin(block) && other < walk.block_end(block) &&
             std::abs(seen_[other] - seen_[cut]) < echo;
    };
    const auto next = added.lower_bound(cut);
    if ((next == added.end() || !near(*next)) && (next == added.begin() || !near(*std::prev(next))))
      added.insert(cut);
  }
  walk.jumps.insert(walk.jumps.end(), added.begin(), added.end());
  std::sort(walk.jumps.begin(), walk.jumps.end());
  return !added.empty();
}

bool JumpSearch::improve(LocalLevel& walk) const {
  const std::vector<int> before = walk.jumps;
  Seen seen;
  tidy(walk, seen);
  for (int round = 0, trades = 0; round < kMostJumpRounds && trades < kJumpTrades; ++round) {
    const std::vector<int> last = walk.jumps;
    if (!add(walk, seen)) break;
    tidy(walk, seen);
    if (settings_.n_changes != count_of(last)) continue;
    if (walk.jumps == last) break;
    ++trades;
  }
  return walk.jumps != before;
}

}  // namespace vsbt
