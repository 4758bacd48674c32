#include "search/resize.h"

#include <map>
#include <utility>

#include "search/extra_cut.h"
#include "search/pulse.h"

namespace vsbt {
namespace {

// Other pieces for the segments first to last.
struct Resizing {
  void consider(Segments other, int other_cuts, double total) {
    if (total < kImpossible / 2 || total / other_cuts <= gain) return;
    pieces = std::move(other);
    cuts = other_cuts;
    gain = total / other_cuts;
  }

  int first;
  int last;
  Segments pieces{};
  int cuts = 0;              // How many come or go.
  double gain = -kInfinity;  // For each of those.
};

// Without the cut after segment `index`. A neighbour's label takes that neighbour's cut too.
Resizing with_fewer_cuts(const Partition& partition, int index, int most) {
  const Objective& objective = partition.objective();
  Resizing best{index, index + 1};
  if (index + 1 == partition.size() || objective.is_known(partition[index].end)) return best;
  const Window window(partition, index, index + 1);
  for (const int label : window.labels_for(window.statistics())) {
    const bool before = label == window.regime_before();
    const bool after = label == window.regime_after();
    const int cuts = 1 + static_cast<int>(before) + static_cast<int>(after);
    if (cuts > most || (before && objective.is_known(window.begin())) ||
        (after && objective.is_known(window.end())))
      continue;
    best.consider({{window.begin(), window.end(), label}}, cuts, window.gain_of_whole(label));
  }
  return best;
}

Resizing with_more_cuts(const Partition& partition, int index, int most) {
  Resizing best{index, index};
  const Profile::Point place = ExtraCut(partition, index, 0).profile(kFindMode).best();
  if (place.value < kImpossible / 2) return best;
  ExtraCut::Choice cut =
      ExtraCut(partition, index, LevelIndex::kRivals).best_labels(place.position);
  best.consider(std::move(cut.pieces), 1, cut.gain);
  if (most < 2) return best;
  const Pulse pulse(partition, index, kInfinity);
  best.consider(pulse.pieces(), 2, pulse.gain());
  return best;
}

// Takes the best few steps that are not beside each other. They are at most half of those that are
// needed and a quarter of those on offer, so that the ones which they reveal can compete.
void step_towards(Partition& partition, int missing) {
  int left = std::abs(missing);
  std::vector<Resizing> steps;
  steps.reserve(partition.size());
  for (int i = 0; i < partition.size(); ++i)
    steps.push_back((missing > 0 ? with_more_cuts : with_fewer_cuts)(partition, i, left));
  std::stable_sort(steps.begin(), steps.end(),
                   [](const Resizing& a, const Resizing& b) { return a.gain > b.gain; });
  steps.erase(steps.begin() + std::min((left + 1) / 2, 1 + partition.size() / 4), steps.end());
  std::map<int, Resizing> taken;  // By the last segment.
  for (Resizing& step : steps) {
    const auto next = taken.lower_bound(step.first - 1);
    const bool is_beside = next != taken.end() && next->second.first <= step.last + 1;
    if (step.cuts == 0 || step.cuts > left || is_beside) continue;
    left -= step.cuts;
    taken.emplace(step.last, std::move(step));
  }
  for (auto step = taken.rbegin(); step != taken.rend(); ++step)
    partition.replace(step->second.first, step->second.last, std::move(step->second.pieces));
  partition = Partition(partition.objective(), partition.segments());
}

// No segment has room for a cut, so the first ones become as short as they may be.
Segments packed(const Partition& partition, int missing) {
  const Objective& objective = partition.objective();
  const auto has_rows = [&objective](int begin, int end) {
    return row_count(objective.table.range(begin, end)) > 0.5;
  };
  std::vector<int> cuts;
  const auto earliest = [&](int end) {
    const int begin = cuts.empty() ? 0 : cuts.back();
    int cut = objective.lowest_cut(begin);
    while (cut < end && !has_rows(begin, cut)) cut = objective.ties().edge_after(cut + 1);
    return std::min(cut, end);
  };
  for (const Segment& segment : partition.segments()) {
    const int end = segment.end;
    int cut = earliest(end);
    for (; missing > 0 && cut <= objective.highest_cut(end) && has_rows(cut, end); --missing) {
      cuts.push_back(cut);
      cut = earliest(end);
    }
    if (end < objective.rows()) cuts.push_back(missing > 0 && !objective.is_known(end) ? cut : end);
  }
  return segments_between(cuts, objective.rows());
}

}  // namespace

void resize(Partition& partition, int number) {
  int missing = number + 1 - partition.size();
  for (int before = std::abs(missing) + 1; missing != 0 && std::abs(missing) < before;) {
    step_towards(partition, missing);
    before = std::abs(std::exchange(missing, number + 1 - partition.size()));
  }
  if (missing > 0) partition = Partition(partition.objective(), packed(partition, missing));
}

}  // namespace vsbt
