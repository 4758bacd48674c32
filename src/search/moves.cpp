#include "search/moves.h"

#include <utility>

#include "search/extra_cut.h"
#include "search/pulse.h"

namespace vsbt {
namespace {

// Less than this is rounding error.
constexpr double kLeastGain = 1e-4;
// Between the points of a coarse scan, noise seldom adds more than this to a gain.
constexpr double kWorthALook = -8;
// Where the search is not thorough. A further regime can still take a whole one, by merging.
constexpr int kNearestRivals = 4;

bool take(Partition& partition, int first, int last, Segments pieces, double gain) {
  if (gain <= kLeastGain) return false;
  partition.replace(first, last, std::move(pieces));
  return true;
}

}  // namespace

bool shift_cut(Partition& partition, int index) {
  if (index < 0 || index + 1 >= partition.size()) return false;
  const Window window(partition, index, index + 1);
  const CutGain gain(window, partition[index].regime, partition[index + 1].regime);
  const int cut = partition[index].end;
  const Profile::Point best =
      Profile(std::cref(gain), gain.lowest(), gain.highest(), {cut}, kFindMode).best();
  return best.position != cut &&
         take(partition, index, index + 1, gain.pieces(best.position), best.value);
}

bool unite(Partition& partition, int first, int last) {
  if (last >= partition.size()) return false;
  const Window window(partition, first, last);
  const int present = first == last ? partition[first].regime : kSecondNewRegime;
  Segment whole{window.begin(), window.end(), kNewRegime};
  double best = kImpossible;
  const int rivals = partition.is_thorough() ? LevelIndex::kRivals : kNearestRivals;
  for (const int label : window.labels_for(window.statistics(), rivals)) {
    if (label == present || (first == last && label == kNewRegime && !window.recurs(present))) {
      continue;
    }
    const double gain = window.gain_of_whole(label);
    if (gain <= best) continue;
    best = gain;
    whole.regime = label;
  }
  return take(partition, first, last, {whole}, best);
}

bool dissolve(Partition& partition, int index) {
  if (index < 1 || index + 1 >= partition.size()) return false;
  const int left = partition[index - 1].regime;
  const int right = partition[index + 1].regime;
  if (left == right) return false;
  const Window window(partition, index - 1, index + 1);
  const CutGain gain(window, left, right);
  const Segment& middle = partition[index];
  const Profile::Point best =
      Profile(std::cref(gain), middle.begin, middle.end, {}, kFindMode).best();
  return take(partition, index - 1, index + 1, gain.pieces(best.position), best.value);
}

bool add_cut(Partition& partition, int index) {
  const Detail detail{kFindMode.depth, kWorthALook, kFindMode.resolution};
  const Profile::Point best = ExtraCut(partition, index, 0).profile(detail).best();
  if (best.value < kWorthALook) return false;
  ExtraCut::Choice choice =
      ExtraCut(partition, index, LevelIndex::kRivals).best_labels(best.position);
  return take(partition, index, index, std::move(choice.pieces), choice.gain);
}

bool add_pulse(Partition& partition, int index) {
  const Pulse pulse(partition, index, 0);
  return take(partition, index, index, pulse.pieces(), pulse.gain());
}

}  // namespace vsbt
