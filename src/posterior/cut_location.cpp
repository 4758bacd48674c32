#include "posterior/cut_location.h"

#include <optional>
#include <utility>

#include "search/window.h"

namespace vsbt {
namespace {

// A cut in doubt over more rows than this is between regimes so alike that weights hardly differ.
constexpr int kReweighedRows = 64;
// Most cuts are sure within this many, so the rest are read only when they are asked for.
constexpr int kNearRows = 16;
// In the odds of a position against the cut's own. Less moves no bound.
constexpr double kLeastAdjustment = 1e-3;

// What moving the cut between two segments gains in the density of its rows, at fixed parameters.
class ExactGain {
 public:
  ExactGain(const Regime& before, const Regime& after, const Segment& left, const Segment& right)
      : before_(before),
        after_(after),
        cut_(left.end),
        first_(std::max(cut_ - kReweighedRows, left.begin)),
        last_(std::min(cut_ + kReweighedRows, right.end)),
        low_(cut_),
        high_(cut_),
        gains_(Column::Zero(last_ - first_ + 1)) {}

  bool reaches(int position) const { return position >= first_ && position <= last_; }

  double at(int position) {
    const int reach = std::abs(position - cut_) > kNearRows ? kReweighedRows : kNearRows;
    if (position > high_) {
      const Column more = leaning(high_, std::min(cut_ + reach, last_));
      for (int i = 0; i < more.size(); ++i, ++high_) gain(high_ + 1) = gain(high_) + more[i];
    } else if (position < low_) {
      const Column more = leaning(std::max(cut_ - reach, first_), low_);
      for (int i = count_of(more) - 1; i >= 0; --i, --low_) gain(low_ - 1) = gain(low_) - more[i];
    }
    return gain(position);
  }

 private:
  double& gain(int position) { return gains_[position - first_]; }
  Column leaning(int begin, int end) const {
    return before_.log_densities(begin, end) - after_.log_densities(begin, end);
  }

  const Regime& before_;
  const Regime& after_;
  int cut_;
  int first_;
  int last_;
  int low_;  // The gains from here to `high_` are known.
  int high_;
  Column gains_;
};

// `adjust` takes a position, its gain in the partition's score, and the best that is known of it.
template <typename Adjust>
Profile profile_of_cut(const Partition& partition, const Regimes& regimes, int index, Detail detail,
                       Adjust adjust) {
  const Objective& objective = partition.objective();
  const Segment& left = partition[index];
  const Segment& right = partition[index + 1];
  const Window window(partition, index, index + 1);
  const CutGain gain(window, left.regime, right.regime);
  const int cut = left.end;
  // With fixed weights the gain integrates the parameters out but overstates what a row loses.
  // The exact density with fixed parameters does the reverse. Each is a lower bound.
  std::optional<ExactGain> exact;
  if (objective.family.reweighs())
    exact.emplace(*regimes[left.regime], *regimes[right.regime], left, right);
  const auto better = [&](int position) {
    const double fixed = gain(position);
    if (fixed <= kImpossible / 2) return fixed;
    if (!exact || !exact->reaches(position)) return adjust(position, fixed, fixed);
    const double log_prior = objective.log_prior_at(position) - objective.log_prior_at(cut);
    return adjust(position, fixed, std::max(fixed, exact->at(position) + log_prior));
  };
  return {better, gain.lowest(), gain.highest(), {cut}, detail};
}

}  // namespace

Profile locate_cut(const Partition& partition, const Regimes& regimes, int index, Detail detail) {
  return profile_of_cut(partition, regimes, index, detail,
                        [](int /*position*/, double /*fixed*/, double gain) { return gain; });
}

Location locate_robustly(const Partition& partition, const Regimes& regimes, int index,
                         double misfit) {
  int first = partition[index].end;
  int last = first;
  const auto temper = [&](int position, double fixed, double gain) {
    gain /= misfit;
    if (std::exp(gain) - std::exp(fixed) > kLeastAdjustment) {
      first = std::min(first, position);
      last = std::max(last, position);
    }
    return gain;
  };
  Profile profile = profile_of_cut(partition, regimes, index, kFindMass, temper);
  return {std::move(profile), first, last + 1};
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
    while (cut > lowest && !objective.family.has_value(cut - 1) && objective.log_prior_at(cut) == 0)
      --cut;
    segments[i].end = segments[i + 1].begin = cut;
  }
  return segments;
}

}  // namespace vsbt
