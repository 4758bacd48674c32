#include "selection/count/rate_jumps.h"

namespace vsbt {
namespace {

// Rows further on than this say little about where a jump lies.
constexpr int kHorizon = 48;
// A cut is moved no further, nor beyond where its probability has fallen by exp(kFaint).
constexpr int kFurthestMove = 48;
constexpr double kFaint = 9;
// A jump that has lost this much seldom recovers.
constexpr double kHopeless = -1.5;
// What the doubt about its position may add to a cut's gain: the log of about twenty rows.
constexpr double kPositionAllowance = 3;

// With every segment a regime of its own.
double log_prior_of(const CountFit& fit, int cuts) {
  const StructurePrior& structure = fit.partition().objective().structure;
  LabelCounts counts;
  structure.change_uses(counts, 0, 1);
  counts.squared_uses = counts.regimes = counts.segments = cuts + 1;
  return structure.log_probability(counts);
}

// What the filter believes at the start of each segment, and what each cut gains where it is.
struct Pass {
  std::vector<RateBelief> starts;
  std::vector<double> gains;
  double log_probability = 0;
};

Pass pass_over(const CountFit& fit, const RateJumps& jumps) {
  const int rows = fit.counts().rows();
  const RateFilter filter = filter_for(fit, jumps.drift);
  Pass pass;
  RateBelief belief = filter.start();
  for (int i = 0; i <= count_of(jumps.cuts); ++i) {
    RateBelief uncut = belief;
    pass.starts.push_back(belief);
    const double own = filter.run(belief, jumps.begin(i), jumps.end(i, rows), true);
    pass.log_probability += own;
    if (i > 0)
      pass.gains.push_back(own - filter.run(uncut, jumps.begin(i), jumps.end(i, rows), false));
  }
  return pass;
}

// Relative to the cut's present position. `start` is the belief before the segment that it ends.
RateJumpProfile profile_of(const CountFit& fit, const RateJumps& jumps, int i, RateBelief start) {
  const Objective& objective = fit.partition().objective();
  const int cut = jumps.cuts[i];
  if (objective.is_known(cut)) return {cut, Column::Zero(1)};
  const int end = jumps.end(i + 1, fit.counts().rows());
  const int lowest = std::clamp(objective.lowest_cut(jumps.begin(i)), cut - kFurthestMove, cut);
  const int highest = std::clamp(objective.highest_cut(end), cut, cut + kFurthestMove);
  const int horizon = std::min(highest + kHorizon, end);
  const RateFilter filter = filter_for(fit, jumps.drift);
  std::vector<RateBelief> beliefs;
  Column gain(highest - lowest + 1);
  double sum = filter.run(start, jumps.begin(i), lowest, true);
  for (int t = lowest; t <= highest; ++t) {
    beliefs.push_back(start);
    gain[t - lowest] = sum;
    sum += filter.run(start, t, t + 1, false);
  }
  const auto complete = [&](int t) {
    return gain[t - lowest] += filter.run(beliefs[t - lowest], t, horizon, true);
  };
  const double present = complete(cut);
  double peak = present;
  // A few faint positions in a row end the search, since one may be the chance of a single count.
  const auto reach = [&](int way, int limit) {
    int t = cut;
    for (int faint = 0; t != limit && faint < 3;) {
      const double value = complete(t += way);
      peak = std::max(peak, value);
      faint = value < peak - kFaint ? faint + 1 : 0;
    }
    return t;
  };
  const int first = reach(-1, lowest);
  const int last = reach(1, highest);
  return {first, gain.segment(first - lowest, last - first + 1) - present};
}

// Drops each cut that gains less than `least` and less than its neighbours, since it may be what
// holds them down. Returns whether any went.
bool drop_weak(const Objective& objective, std::vector<double> gains, double least,
               std::vector<int>& cuts) {
  for (int i = 0; i < count_of(cuts); ++i) {
    if (objective.is_known(cuts[i])) gains[i] = kInfinity;
  }
  std::vector<int> kept;
  for (int i = 0; i < count_of(cuts); ++i) {
    const bool weakest = (i == 0 || gains[i] < gains[i - 1]) &&
                         (i + 1 == count_of(cuts) || gains[i] <= gains[i + 1]);
    if (gains[i] >= least || !weakest) kept.push_back(cuts[i]);
  }
  std::swap(cuts, kept);
  return cuts.size() < kept.size();
}

double cost_of_last_cut(const CountFit& fit, int cuts) {
  return log_prior_of(fit, cuts - 1) - log_prior_of(fit, cuts);
}

void move_cuts(const CountFit& fit, RateJumps& jumps) {
  const RateFilter filter = filter_for(fit, jumps.drift);
  RateBelief belief = filter.start();
  for (int i = 0; i < count_of(jumps.cuts); ++i) {
    const RateJumpProfile profile = profile_of(fit, jumps, i, belief);
    int best = 0;
    if (profile.gain.maxCoeff(&best) > 0) jumps.cuts[i] = profile.first + best;
    // A change within a gap is dated by the last value before it.
    while (!fit.counts().has_value(jumps.cuts[i] - 1) && jumps.cuts[i] > profile.first) {
      --jumps.cuts[i];
    }
    filter.run(belief, jumps.begin(i), jumps.cuts[i], true);
  }
}

}  // namespace

std::vector<RateJumpProfile> profile_jumps(const CountFit& fit, const RateJumps& jumps) {
  if (jumps.cuts.empty()) return {};
  const Pass pass = pass_over(fit, jumps);
  const double cost = cost_of_last_cut(fit, count_of(jumps.cuts));
  std::vector<RateJumpProfile> profiles;
  for (int i = 0; i < count_of(jumps.cuts); ++i) {
    profiles.push_back(profile_of(fit, jumps, i, pass.starts[i]));
    const bool known = fit.partition().objective().is_known(jumps.cuts[i]);
    profiles.back().gain += pass.gains[i] - (known ? 0 : cost);
  }
  return profiles;
}

double scan_jumps(const CountFit& fit, const RateJumps& jumps, Column& probability) {
  const Objective& objective = fit.partition().objective();
  const int rows = objective.rows();
  probability = Column::Zero(rows);
  if (objective.settings.only_known) return 0;
  const RateFilter filter = filter_for(fit, jumps.drift);
  const double cost = cost_of_last_cut(fit, count_of(jumps.cuts) + 1);
  RateBelief belief = filter.start();
  double log_none = 0;
  for (int i = 0; i <= count_of(jumps.cuts); ++i) {
    const int begin = jumps.begin(i);
    const int end = jumps.end(i, rows);
    for (int t = begin; t < end; ++t) {
      const bool may_cut = t >= objective.lowest_cut(begin) && t <= objective.highest_cut(end);
      RateBelief cut = belief;
      const double own = filter.run(belief, t, t + 1, t == begin);
      if (!may_cut) continue;
      double gain = filter.run(cut, t, t + 1, true) - own;
      RateBelief uncut = belief;
      // Most jumps are ruled out by their first rows.
      for (int s = t + 1; s < std::min(t + kHorizon, end) && gain > kHopeless; ++s) {
        gain += filter.run(cut, s, s + 1, false) - filter.run(uncut, s, s + 1, false);
      }
      probability[t - 1] = std::exp(std::min(gain - cost, -kNegligibleLog));
    }
    auto odds = probability.segment(begin, end - begin);
    const double total = 1 + odds.sum();
    odds /= total;
    log_none -= std::log(total);
  }
  return log_none;
}

void prune_jumps(const CountFit& fit, RateJumps& jumps) {
  const Objective& objective = fit.partition().objective();
  const Settings& settings = objective.settings;
  const auto drop_below = [&](double allowance) {
    while (!jumps.cuts.empty()) {
      const std::vector<double> gains = pass_over(fit, jumps).gains;
      double least = cost_of_last_cut(fit, count_of(jumps.cuts)) - allowance;
      // Beyond the user's limit every cut is too dear, but the weakest is enough.
      if (count_of(jumps.cuts) >= std::min(settings.max_regimes, settings.max_segments())) {
        least = kInfinity;
        for (int i = 0; i < count_of(gains); ++i) {
          if (!objective.is_known(jumps.cuts[i])) least = std::min(least, gains[i] + 1e-6);
        }
      }
      if (!drop_weak(objective, gains, least, jumps.cuts)) return;
    }
  };
  drop_below(kPositionAllowance);
  move_cuts(fit, jumps);
  drop_below(0);
}

void score_jumps(const CountFit& fit, RateJumps& jumps) {
  const Pass pass = pass_over(fit, jumps);
  jumps.score = pass.log_probability + log_prior_of(fit, count_of(jumps.cuts)) + jumps.log_occam +
                fit.background_score();
  for (int i = 0; i < count_of(jumps.cuts); ++i) {
    jumps.score += profile_of(fit, jumps, i, pass.starts[i]).log_total();
  }
}

}  // namespace vsbt
