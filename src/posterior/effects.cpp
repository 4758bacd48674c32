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

// Adds a share of what `part` says at another position. The estimates stay those at the reported
// one, and their variances become mean squared errors. `against` sums the odds that the aspect
// held: the positions were weighed with every aspect free, so it is these odds that average.
void mix_in(Contrast& mixture, double& against, const Contrast& part, double share) {
  const double before = part.before - mixture.before;
  const double after = part.after - mixture.after;
  mixture.variance_before += share * (part.variance_before + square(before));
  mixture.variance_after += share * (part.variance_after + square(after));
  mixture.variance += share * (part.variance + square(after - before));
  mixture.df = std::min(mixture.df, part.df);
  against += part.probability > 0 ? share * (1 / part.probability - 1) : kInfinity;
}

std::vector<Contrast> contrast_at(const Partition& partition, int index, int cut) {
  const Segment& left = partition[index];
  const Segment& right = partition[index + 1];
  const StatisticsTable& table = partition.objective().table;
  // Regimes that were given are only roughly alike, so each side speaks for itself.
  if (partition.objective().settings.has_known_regimes()) {
    return partition.objective().family.contrast({left.begin, cut, table.range(left.begin, cut)},
                                                 {cut, right.end, table.range(cut, right.end)});
  }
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
    const int reported = partition[i].end;
    const std::vector<Contrast> own = contrast_at(partition, i, reported);
    std::vector<Contrast>& mixture = effects[i] = own;
    for (Contrast& one : mixture) one.variance_before = one.variance_after = one.variance = 0;
    std::vector<double> against(own.size());
    for (const auto& [cut, share] : typical_positions(
             uncertainty.changes[i], partition[i].begin + 1, partition[i + 1].end - 1)) {
      const std::vector<Contrast> parts = cut == reported ? own : contrast_at(partition, i, cut);
      for (int k = 0; k < count_of(own); ++k) mix_in(mixture[k], against[k], parts[k], share);
    }
    for (int k = 0; k < count_of(own); ++k) mixture[k].probability = 1 / (1 + against[k]);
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
