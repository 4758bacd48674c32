#include "posterior/effects.h"

#include <map>

namespace vsbt {
namespace {

// Quantiles of the position. Five carry nine tenths of the variance of a normal distribution.
constexpr int kPositions = 5;

// Those quantiles within [lowest, highest], each with its share.
std::map<int, double> typical_positions(const ChangePosterior& change, int lowest, int highest) {
  std::map<int, double> shares;
  double passed = change.mass[0];
  for (int k = 0, i = 0; k < kPositions; ++k) {
    while (passed < (k + 0.5) / kPositions && i + 1 < change.mass.size())
      passed += change.mass[++i];
    shares[std::clamp(change.first + i, lowest, highest)] += 1.0 / kPositions;
  }
  return shares;
}

// Gives `other` this share in the errors of `own`. Its estimates stay, and their variances become
// mean squared errors.
void mix_in(Contrast& own, const Contrast& other, double share) {
  const double before = other.before - own.before;
  const double after = other.after - own.after;
  own.variance_before += share * (other.variance_before + square(before) - own.variance_before);
  own.variance_after += share * (other.variance_after + square(after) - own.variance_after);
  own.variance += share * (other.variance + square(after - before) - own.variance);
}

using ChangeSides = std::pair<Side, Side>;

// The same with the cut between them elsewhere.
ChangeSides moved_to(ChangeSides sides, int cut, const StatisticsTable& table) {
  auto& [left, right] = sides;
  const Statistics gained =
      cut > left.end ? table.range(left.end, cut) : Statistics(-table.range(cut, left.end));
  left.regime += gained;
  right.regime -= gained;
  left.end = right.begin = cut;
  return sides;
}

// A regime that comes back may be only much like the earlier one. The data can hardly tell, so that
// keeps its prior chance: the share of a new regime among the other segments of this one.
void allow_for_near_misses(std::vector<Contrast>& contrasts, const Partition& partition, int index,
                           ChangeSides sides) {
  double share = 0;
  for (const int side : {index, index + 1}) {
    const int uses = partition.pools()[partition[side].regime].uses;
    if (uses > 1) share = std::max(share, 1.0 / uses);
  }
  if (share < kLeastShare) return;
  const Objective& objective = partition.objective();
  for (Side* side : {&sides.first, &sides.second})
    side->regime = objective.table.range(side->begin, side->end);
  const std::vector<Contrast> apart = objective.family.contrast(sides.first, sides.second);
  for (int k = 0; k < count_of(contrasts); ++k) mix_in(contrasts[k], apart[k], share);
}

// Where a switch lies is already allowed for in the regimes.
Effects effects_between_regimes(const Family& family, const std::vector<Side>& sides) {
  Effects effects;
  for (int i = 1; i < count_of(sides); ++i)
    effects.push_back(family.contrast(sides[i - 1], sides[i]));
  return effects;
}

}  // namespace

// Regimes that were given are only roughly alike, so each side then speaks for itself.
std::vector<Side> sides_of(const Partition& partition) {
  const Objective& objective = partition.objective();
  std::vector<Side> sides;
  sides.reserve(partition.size());
  for (const auto& [begin, end, regime] : partition.segments()) {
    const bool are_spells = partition.has_set_pools();
    sides.push_back(
        objective.settings.has_known_regimes() && !are_spells
            ? Side{begin, end, objective.table.range(begin, end), count_of(sides)}
            : Side{begin, end, partition.pools()[regime].statistics, regime, false, are_spells});
  }
  objective.family.mark_drift(sides);
  return sides;
}

Effects measure_effects(const Partition& partition, const Uncertainty& uncertainty) {
  const Objective& objective = partition.objective();
  const std::vector<Side> all = sides_of(partition);
  if (partition.has_set_pools()) return effects_between_regimes(objective.family, all);
  Effects effects(uncertainty.changes.size());
  for (int i = 0; i < count_of(effects); ++i) {
    const int reported = partition[i].end;
    const ChangeSides sides{all[i], all[i + 1]};
    const auto contrast_at = [&](int cut) {
      const auto [before, after] = moved_to(sides, cut, objective.table);
      return objective.family.contrast(before, after);
    };
    const std::vector<Contrast> own = contrast_at(reported);
    std::vector<Contrast>& mixture = effects[i] = own;
    // The odds that each aspect held. The positions were weighed with every aspect free, so it is
    // these odds that average.
    std::vector<double> against(own.size());
    double total = 0;
    for (const auto& [cut, share] : typical_positions(
             uncertainty.changes[i], partition[i].begin + 1, partition[i + 1].end - 1)) {
      const std::vector<Contrast> parts = cut == reported ? own : contrast_at(cut);
      total += share;
      for (int k = 0; k < count_of(own); ++k) {
        mix_in(mixture[k], parts[k], share / total);
        mixture[k].df = std::min(mixture[k].df, parts[k].df);
        against[k] += parts[k].probability > 0 ? share * (1 / parts[k].probability - 1) : kInfinity;
      }
    }
    for (int k = 0; k < count_of(own); ++k) mixture[k].probability = 1 / (1 + against[k]);
    allow_for_near_misses(mixture, partition, i, sides);
  }
  return effects;
}

Record describe(const Effects& effects) {
  std::vector<int> change;
  std::vector<const Contrast*> rows;
  for (int i = 0; i < count_of(effects); ++i) {
    for (const Contrast& contrast : effects[i]) {
      change.push_back(i + 1);
      rows.push_back(&contrast);
    }
  }
  const auto column = [&rows](auto member) {
    return Record::each(rows, [member](const Contrast* row) { return row->*member; });
  };
  return Record::of(
      {{"change", change},
       {"aspect", column(&Contrast::aspect)},
       {"term", Record::each(rows, [](const Contrast* row) { return from_one(row->term); })},
       {"column", Record::each(rows, [](const Contrast* row) { return from_one(row->column); })},
       {"before", column(&Contrast::before)},
       {"after", column(&Contrast::after)},
       {"variance_before", column(&Contrast::variance_before)},
       {"variance_after", column(&Contrast::variance_after)},
       {"variance", column(&Contrast::variance)},
       {"df", column(&Contrast::df)},
       {"probability", column(&Contrast::probability)}});
}

}  // namespace vsbt
