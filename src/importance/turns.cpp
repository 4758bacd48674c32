#include "importance/turns.h"

#include <array>
#include <numeric>

namespace vsbt {
namespace {

// The autocorrelations go as far as the longest window of patterns.h.
constexpr int kOscillationLags = 64;
// In fewer rows they are mostly noise. A long span is judged by pieces from all along it, each so
// long that few pairs of rows straddle two.
constexpr int kFewestOscillatingRows = 100;
constexpr int kPieces = 16;
constexpr int kPieceRows = 16 * kOscillationLags;
// With means of this many rows, they reach periods of about 4,000.
constexpr int kLongestBlock = 64;
// Eight of those periods.
constexpr int kPeriodicRows = 8 * kLongestBlock * kOscillationLags;

// Whether the series moves between the two levels of this cut more often than anyone would mark.
bool is_turn(const RawSeries& raw, int cut, int cuts, int marks) {
  const auto ends = [&](int i) {
    const double before = raw.level(i);
    const double after = raw.level(i + 1);
    return before < after ? std::pair(before, after) : std::pair(after, before);
  };
  const auto [low, high] = ends(cut);
  // A third of the step leaves as much room between the two levels as about each.
  const double reach = (high - low) / 3;
  int alike = 0;
  // Among ten times as many cuts, which leaves room for a cycle of several states.
  const int nearest = std::min(10 * marks, cuts);
  const int first = std::clamp(cut - nearest / 2, 0, cuts - nearest);
  for (int i = first; i < first + nearest; ++i) {
    const auto [other_low, other_high] = ends(i);
    alike += static_cast<int>(std::abs(other_low - low) <= reach &&
                              std::abs(other_high - high) <= reach);
  }
  return alike > marks;
}

// Whether an inner segment is a burst in its first or last `brief` rows, and is otherwise no plain
// step from the rows on either side. A steep trend can join an outbreak to the quiet months after
// it in this way.
bool is_burst_and_tail(const Partition& partition, int i, int brief, const RawSeries& raw,
                       const Witnesses& witnesses, const MarkingRule& rule) {
  const int begin = partition[i].begin;
  const int end = partition[i].end;
  const int length = end - begin;
  const int flank = std::min(partition[i - 1].length(), partition[i + 1].length());
  // The few rows beside an end of the series may be all the flank that it has.
  const auto has_room = [&](int j) {
    return j == 0 || j + 1 == partition.size() || partition[j].length() >= kExcursionRatio * length;
  };
  if (flank < length || !has_room(i - 1) || !has_room(i + 1)) return false;
  std::array<std::vector<int>, 2> bursts;  // The columns that have one, late and early.
  for (int column = 0; column < raw.columns(); ++column) {
    const LocationScale before = raw.location_scale(begin - length, begin, column);
    const LocationScale after = raw.location_scale(end, end + length, column);
    const double usual = (before.level + after.level) / 2;
    const double spread = (before.spread + after.spread) / 2;
    const double head = raw.location_scale(begin, begin + brief, column).level - usual;
    const double tail = raw.location_scale(end - brief, end, column).level - usual;
    const bool is_early = std::abs(head) > std::abs(tail);
    const double rest =
        raw.location_scale(is_early ? begin + brief : begin, is_early ? end : end - brief, column)
            .level;
    const double left = std::max(std::abs(rest - before.level), std::abs(rest - after.level));
    if (left > rule.step * spread) return false;
    const double height = std::abs(is_early ? head : tail);
    if (height > rule.step * spread && height > kExcursionRatio * left)
      bursts[static_cast<int>(is_early)].push_back(column);
  }
  // Among many columns, some seem to by chance.
  const auto is_shown = [&](const std::vector<int>& columns, Boundary at) {
    if (columns.empty()) return false;
    const std::vector<int> showing = witnesses.of(at);
    return std::find_first_of(columns.begin(), columns.end(), showing.begin(), showing.end()) !=
           columns.end();
  };
  return is_shown(bursts[1], {begin - length, begin, begin, end}) ||
         is_shown(bursts[0], {begin, end, end, end + length});
}

// Spearman's, at lags from 1 on.
Column rank_autocorrelations(const Column& values) {
  const int rows = count_of(values);
  std::vector<int> order(rows);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return values[a] < values[b]; });
  Vector ranks(rows);
  for (int first = 0, last = 0; first < rows; first = ++last) {
    while (last + 1 < rows && values[order[last + 1]] == values[order[first]]) ++last;
    for (int i = first; i <= last; ++i) ranks[order[i]] = (first + last - rows + 1) / 2.0;
  }
  const double total = std::max(ranks.squaredNorm(), 1.0);
  Column correlations(kOscillationLags);
  for (int lag = 1; lag <= kOscillationLags; ++lag)
    correlations[lag - 1] = ranks.head(rows - lag).dot(ranks.tail(rows - lag)) / total;
  return correlations;
}

}  // namespace

std::vector<Role> roles_of(const Partition& partition, const RawSeries& raw,
                           const Witnesses& witnesses, const MarkingRule& rule) {
  const Objective& objective = partition.objective();
  const double needed = lasting_rows(objective.rows());
  const int cuts = partition.size() - 1;
  std::vector<bool> turns(cuts);
  for (int i = 0; i < cuts; ++i) turns[i] = is_turn(raw, i, cuts, rule.marks);
  // The rows in which each segment differs from its neighbours.
  std::vector<int> lengths(partition.size());
  const int brief = static_cast<int>(std::ceil(needed / 2));
  for (int i = 0; i <= cuts; ++i) {
    const bool is_candidate = i > 0 && i < cuts && partition[i].length() >= needed && brief > 1;
    const bool fades = is_candidate && is_burst_and_tail(partition, i, brief, raw, witnesses, rule);
    lengths[i] = fades ? brief : partition[i].length();
  }
  const auto lasts = [&](int i) {
    const Segment& segment = partition[i];
    if (is_imposed(objective, segment.begin) || is_imposed(objective, segment.end)) return true;
    const bool takes_turns = turns[std::max(i - 1, 0)] && turns[std::min(i, cuts - 1)];
    return !takes_turns && (i == 0 || i == cuts || lengths[i] >= needed);
  };
  std::vector<Role> roles(partition.size(), Role::kLasting);
  for (int first = 0, last = 0; first <= cuts; first = ++last) {
    if (lasts(first)) continue;
    while (last < cuts && !lasts(last + 1)) ++last;
    const int rows = std::accumulate(lengths.begin() + first, lengths.begin() + last + 1, 0);
    const bool is_long = first == 0 || last == cuts || rows >= needed;
    std::fill(roles.begin() + first, roles.begin() + last + 1,
              is_long ? Role::kSteady : Role::kPassing);
  }
  return roles;
}

bool oscillates(const Segments& segments, int begin, int end, const RawSeries& raw,
                const MarkingRule& rule, double least_left) {
  const int length = end - begin;
  if (length < kFewestOscillatingRows) return false;
  const int pieces = length > kPieces * kPieceRows ? kPieces : 1;
  const int rows = pieces > 1 ? kPieceRows : length;
  Column values(pieces * rows);
  Column residuals(pieces * rows);
  for (int piece = 0, i = 0; piece < pieces; ++piece) {
    const int first = begin + piece * (length / pieces);
    values.segment(piece * rows, rows) = raw.values(first, first + rows);
    for (int t = 0, at = piece * rows; t < rows; ++t, ++at) {
      while (segments[i].end <= first + t) ++i;
      residuals[at] = std::isnan(raw.level(i)) ? 0 : values[at] - raw.level(i);
    }
  }
  if (residuals.abs().sum() < least_left * (values - values.mean()).abs().sum()) return false;
  // Where lasting steps make most of the variance, the values stay correlated by more than a half.
  if (rank_autocorrelations(values).minCoeff() >= 0.5) return false;
  const Column within = rank_autocorrelations(residuals);
  return within.maxCoeff() - within.minCoeff() > rule.oscillation;
}

double periodicity(const RawSeries& raw, int rows) {
  double highest = 0;
  // Means of more and more rows show longer periods. Those in the middle stand for a long series.
  for (int block = 1; block <= kLongestBlock && rows / block > kFewestOscillatingRows; block *= 4) {
    const int count = std::min(std::min(rows, kPeriodicRows) / block, 2 * kPieceRows);
    const int begin = (rows - count * block) / 2;
    // So that no sum or difference overflows.
    const Column values = raw.values(begin, begin + count * block) / (2 * block);
    const Column means = Matrix::Map(values.data(), block, count).colwise().mean();
    const Column correlations =
        rank_autocorrelations(means.tail(count - 1) - means.head(count - 1));
    int lag = 0;
    while (lag < kOscillationLags && correlations[lag] >= 0) ++lag;
    if (lag == kOscillationLags) continue;
    const double peak = correlations.tail(kOscillationLags - lag).maxCoeff();
    highest = std::max(highest, peak - 3 / std::sqrt(count));
  }
  return highest;
}

}  // namespace vsbt
