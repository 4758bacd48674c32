#include "cut_location.h"

#include "first_weights.h"
#include "student_shape.h"
#include "window.h"

namespace vsbt {
namespace {

// A cut in doubt over more rows than this is between regimes so alike that weights hardly differ.
constexpr int kReweighedRows = 64;

// The Student log density that row t loses by changing regime. `peak` is the shape's.
double lost(const Design& design, const StudentShape& shape, double peak, int t,
            const GaussGamma& from, const GaussGamma& to) {
  if (design.weight(t) == 0) return 0;

  const auto log_density = [&](const GaussGamma& regime) {
    const double squared = regime.noise_precision() * square(design.residual(t, regime.mean));
    const double tame = peak - (shape.df + 1) / 2 * std::log1p(squared / shape.df);
    const bool may_be_wild = shape.wild_share > 0 && squared > kSpikeSquare;
    return std::log(regime.noise_precision()) / 2 +
           (may_be_wild ? std::max(tame, shape.log_wild(squared)) : tame);
  };
  return log_density(from) - log_density(to);
}

}  // namespace

Profile locate_cut(const Partition& partition, const std::vector<GaussGamma>& regimes, int index,
                   Detail detail) {
  const Segment& left = partition[index];
  const Segment& right = partition[index + 1];
  const Window window(partition, index, index + 1);
  const CutGain gain(window, left.regime, right.regime);
  const Design& design = partition.model().design;
  const int cut = left.end;
  if (!design.terms().student) {
    return {std::cref(gain), gain.lowest(), gain.highest(), {cut}, detail};
  }
  // With fixed weights the gain integrates the parameters out but overstates what a row loses.
  // The exact density with fixed parameters does the reverse. Each is a lower bound.
  const int first = std::max(cut - kReweighedRows, left.begin);
  const int last = std::min(cut + kReweighedRows, right.end);
  const StudentShape shape{design.weighting().df, 1, design.weighting().wild_share, 0, 0};
  const double peak = shape.log_peak();
  Column exact = Column::Zero(last - first + 1);
  for (int t = cut; t < last; ++t) {
    exact[t + 1 - first] = exact[t - first] - lost(design, shape, peak, t, regimes[right.regime],
                                                   regimes[left.regime]);
  }
  for (int t = cut - 1; t >= first; --t) {
    exact[t - first] = exact[t + 1 - first] -
                       lost(design, shape, peak, t, regimes[left.regime], regimes[right.regime]);
  }
  const auto better = [&](int position) {
    const double fixed = gain(position);
    const bool near = position >= first && position <= last && fixed > kImpossible / 2;
    const double stake = partition.model().stake_at(position) - partition.model().stake_at(cut);
    return near ? std::max(fixed, exact[position - first] + stake) : fixed;
  };
  return {better, gain.lowest(), gain.highest(), {cut}, detail};
}

Segments relocate_cuts(const Partition& partition) {
  const std::vector<GaussGamma> regimes = partition.posteriors();
  const Series& series = partition.model().design.series();
  const int min_length = partition.model().settings.min_length;
  Segments segments = partition.segments();
  for (int i = 0; i + 1 < partition.size(); ++i) {
    const Profile::Point best = locate_cut(partition, regimes, i, kFindMode).best();
    const int lowest = segments[i].begin + min_length;
    int cut = best.value > 0 && best.position >= lowest ? best.position : segments[i].end;
    // Every position in a gap is as good, so the change is dated by the last value before it.
    while (cut > lowest && !series.is_usable(cut - 1) && series.stake_at(cut) == 0) --cut;
    segments[i].end = segments[i + 1].begin = cut;
  }
  return segments;
}

}  // namespace vsbt
