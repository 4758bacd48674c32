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

// Turns `mixture`, which has weight 1 - share, into its mixture with `part`, by their moments.
void mix_in(Contrast& mixture, const Contrast& part, double share) {
  const auto blend = [share](double& into, double from, double gap) {
    into += share * (from - into + (1 - share) * square(gap));
  };
  const double before = part.before - mixture.before;
  const double after = part.after - mixture.after;
  blend(mixture.variance_before, part.variance_before, before);
  blend(mixture.variance_after, part.variance_after, after);
  blend(mixture.variance, part.variance, after - before);
  blend(mixture.before, part.before, 0);
  blend(mixture.after, part.after, 0);
  blend(mixture.probability, part.probability, 0);
  mixture.df = std::min(mixture.df, part.df);
}

std::vector<Contrast> contrast_at(const Partition& partition, int index, int cut) {
  const Segment& left = partition[index];
  const Segment& right = partition[index + 1];
  const StatisticsTable& table = partition.objective().table;
  const Statistics gained =
      cut > left.end ? table.range(left.end, cut) : Statistics(-table.range(cut, left.end));
  return partition.objective().family.contrast(
      {left.begin, cut, partition.pools()[left.regime].statistics + gained},
      {cut, right.end, partition.pools()[right.regime].statistics - gained});
}

}  // namespace

Effects measure_effects(const Partition& partition, const Uncertainty& uncertainty) {
  Effects effects(uncertainty.changes.size());
  for (int i = 0; i < count_of(effects); ++i) {
    double total = 0;
    for (const auto& [cut, share] : typical_positions(
             uncertainty.changes[i], partition[i].begin + 1, partition[i + 1].end - 1)) {
      const std::vector<Contrast> parts = contrast_at(partition, i, cut);
      if (total == 0) effects[i] = parts;
      total += share;
      for (int k = 0; k < count_of(parts); ++k) mix_in(effects[i][k], parts[k], share / total);
    }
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
