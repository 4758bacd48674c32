#include "posterior/cut_location.h"

#include "search/window.h"

namespace vsbt {
namespace {

// A cut in doubt over more rows than this is between regimes so alike that weights hardly differ.
constexpr int kReweighedRows = 64;

}  // namespace

Profile locate_cut(const Partition& partition, const Regimes& regimes, int index, Detail detail) {
  const Segment& left = partition[index];
  const Segment& right = partition[index + 1];
  const Window window(partition, index, index + 1);
  const CutGain gain(window, left.regime, right.regime);

  const int cut = left.end;
  if (!partition.objective().family.reweighs()) {
    return {std::cref(gain), gain.lowest(), gain.highest(), {cut}, detail};
  }
  // With fixed weights the gain integrates the parameters out but overstates what a row loses.
  // The exact density with fixed parameters does the reverse. Each is a lower bound.
  const int first = std::max(cut - kReweighedRows, left.begin);
  const int last = std::min(cut + kReweighedRows, right.end);
  const Column leaning = regimes[left.regime]->log_densities(first, last) -
                         regimes[right.regime]->log_densities(first, last);
  Column exact = Column::Zero(last - first + 1);
  for (int i = cut - first; i < last - first; ++i) exact[i + 1] = exact[i] + leaning[i];
  for (int i = cut - first - 1; i >= 0; --i) exact[i] = exact[i + 1] - leaning[i];
  const auto better = [&](int position) {
    const double fixed = gain(position);
    const bool near = position >= first && position <= last && fixed > kImpossible / 2;
    const double stake =
        partition.objective().stake_at(position) - partition.objective().stake_at(cut);
    return near ? std::max(fixed, exact[position - first] + stake) : fixed;
  };
  return {better, gain.lowest(), gain.highest(), {cut}, detail};
}

// What a cut would gain by moving is left out, since its neighbour may claim the same rows.
double log_width_of(const Partition& partition, const Regimes& regimes, int index) {
  const Profile profile = locate_cut(partition, regimes, index, kFindMode);
  return std::max(profile.log_total() - profile.best().value, 0.0);
}

double sum_over_positions(const Partition& partition) {
  const Regimes regimes = partition.posteriors();
  double sum = 0;
  for (int i = 0; i + 1 < partition.size(); ++i) {
    sum += log_width_of(partition, regimes, i);
  }
  return sum;
}

Segments relocate_cuts(const Partition& partition) {
  const Regimes regimes = partition.posteriors();
  const Objective& objective = partition.objective();

  Segments segments = partition.segments();
  for (int i = 0; i + 1 < partition.size(); ++i) {
    const Profile::Point best = locate_cut(partition, regimes, i, kFindMode).best();
    const int lowest = objective.lowest_cut(segments[i].begin);
    int cut = best.value > 0 && best.position >= lowest ? best.position : segments[i].end;
    // Every position in a gap is as good, so the change is dated by the last value before it.
    while (cut > lowest && !objective.family.has_value(cut - 1) && objective.stake_at(cut) == 0)
      --cut;
    segments[i].end = segments[i + 1].begin = cut;
  }
  return segments;
}

}  // namespace vsbt
