#include "importance/slopes.h"

#include <array>

#include "importance/turns.h"

namespace vsbt {
namespace {

// Moved halfway into either side, a cut keeps 1/3 of its gain at a step, and 3/4 on a ramp. At a
// bend it keeps 0.7, and 0.8 on a parabola. The search picks the places that look most abrupt,
// which takes 0.1 to 0.2 off the smooth courses. Beyond these shares they are the likelier.
constexpr double kKeptByStep = 0.4;
constexpr double kKeptByBend = 2.0 / 3;
// The log odds that one cut lends to the others of its run, at most: it may be the one exception.
constexpr double kMostLent = 5;

// Three rows at which two neighbouring stretches begin and end.
struct Flanks {
  int begin;
  int cut;
  int end;
};

bool is_plain(Flanks at, const Witnesses& witnesses, double plain_step) {
  const Boundary boundary{at.begin, at.cut, at.cut, at.end};
  return witnesses.suddenness(boundary) >= 1 || witnesses.agree_on_jump(boundary) ||
         witnesses.largest_step(boundary, sampled_rows(at.begin, at.cut),
                                sampled_rows(at.cut, at.end)) >= plain_step;
}

bool is_bend(const Objective& objective, Flanks at) {
  const std::vector<Contrast> contrasts =
      objective.family.contrast({at.begin, at.cut, objective.table.range(at.begin, at.cut), 0},
                                {at.cut, at.end, objective.table.range(at.cut, at.end), 1});
  return std::any_of(contrasts.begin(), contrasts.end(), [](const Contrast& contrast) {
    return contrast.aspect == "slope" && contrast.probability > 0.5;
  });
}

// Of a smooth course against an abrupt change. The share that is kept has a variance of about
// 0.2 / gain, and the two differ in it by about 0.2, so the log odds are its excess times the gain.
double log_odds_of_slope(const Objective& objective, Flanks at) {
  const int reach = std::min(at.cut - at.begin, at.end - at.cut);
  const auto gain_at = [&](int cut) {
    return gain_of_fit(objective, at.cut - reach, cut, at.cut + reach);
  };
  if (reach < 4) return 0;
  const double kept = (gain_at(at.cut - reach / 2) + gain_at(at.cut + reach / 2)) / 2;
  return kept - (is_bend(objective, at) ? kKeptByBend : kKeptByStep) * gain_at(at.cut);
}

// Whether two changes go the same way: the outer two of the stretches between these four edges
// differ by more than the sum of what each differs from the middle one, in Jeffreys's divergence.
bool go_same_way(const Objective& objective, const int* edges) {
  std::array<Statistics, 3> means;
  std::array<Statistics, 3> forms;
  for (int i = 0; i < 3; ++i) {
    const Statistics rows = objective.table.range(edges[i], edges[i + 1]);
    means[i] = rows / std::max(row_count(rows), 1.0);
    forms[i] = objective.family.posterior(rows)->expected_log_density();
  }
  const auto divergence = [&](int i, int j) {
    return (forms[i] - forms[j]).dot(means[i] - means[j]);
  };
  return divergence(0, 2) > divergence(0, 1) + divergence(1, 2);
}

std::vector<int> edges_of(std::vector<int> cuts, int rows) {
  cuts.insert(cuts.begin(), 0);
  cuts.push_back(rows);
  return cuts;
}

}  // namespace

double gain_of_fit(const Objective& objective, int begin, int cut, int end) {
  const auto fit = [&](int first, int last) {
    const Statistics rows = objective.table.range(first, last);
    return objective.family.posterior(rows)->expected_log_density().dot(rows);
  };
  return fit(begin, cut) + fit(cut, end) - fit(begin, end);
}

// One change alone is a change, however slow, and a faint one cannot be told from a ramp anyway. So
// only runs that go the same way are judged, and each cut with the help of the rest.
std::vector<bool> lie_on_slopes(const Partition& partition, const std::vector<int>& cuts,
                                const Witnesses& witnesses, bool is_periodic, double plain_step) {
  const Objective& objective = partition.objective();
  const std::vector<int> edges = edges_of(cuts, objective.rows());
  const std::vector<int> all = edges_of(cuts_of(partition.segments()), objective.rows());
  // The rest of its run may be minor cuts, except among waves, where those lie within a cycle.
  const auto is_alone = [&](int cut) {
    const int at = static_cast<int>(std::lower_bound(all.begin(), all.end(), cut) - all.begin());
    return !(at > 1 && go_same_way(objective, &all[at - 2])) &&
           !(at + 2 < count_of(all) && go_same_way(objective, &all[at - 1]));
  };
  std::vector<bool> slopes(cuts.size());
  for (int first = 0, last = 0; first < count_of(cuts); first = ++last) {
    while (last + 1 < count_of(cuts) && go_same_way(objective, &edges[last])) ++last;
    if (last == first && (is_periodic || is_alone(cuts[first]))) continue;
    Column odds(last - first + 1);
    for (int i = first; i <= last; ++i) {
      const Flanks at{edges[i], cuts[i], edges[i + 2]};
      const bool stays = is_imposed(objective, at.cut) || is_plain(at, witnesses, plain_step);
      odds[i - first] = stays ? -kInfinity : log_odds_of_slope(objective, at);
    }
    const Column lent = odds.max(-kMostLent).min(kMostLent);
    odds += lent.sum() - lent;
    for (int i = first; i <= last; ++i) slopes[i] = odds[i - first] > 0;
    // Between long flanks, a brief slope is itself one change.
    const int span = cuts[last] - cuts[first];
    const int flank = std::min(cuts[first] - edges[first], edges[last + 2] - cuts[last]);
    if (last > first && kExcursionRatio * span <= flank && (odds > 0).all()) {
      int best = 0;
      odds.minCoeff(&best);
      slopes[first + best] = false;
    }
  }
  return slopes;
}

}  // namespace vsbt
