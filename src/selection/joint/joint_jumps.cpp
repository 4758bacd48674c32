#include "selection/joint/joint_jumps.h"

#include <algorithm>

#include "regimes/joint/sparsity.h"

namespace vsbt {
namespace {

// No cut costs less, so a smaller gain would only be a hair's weight on one that is there already.
constexpr double kLeastJumpGain = 2;

// The rows at which the columns gain more than in the rows beside them, the best first.
std::vector<int> jump_peaks(const std::vector<std::vector<Gains>>& offers, int rows) {
  Gains total{0, Column::Zero(rows + 1)};
  for (const std::vector<Gains>& column : offers) {
    Column best = Column::Zero(rows + 1);
    for (const auto& [first, gain] : column)
      best.segment(first, gain.size()) = best.segment(first, gain.size()).max(gain);
    total.gain += best;
  }
  std::vector<int> peaks = total.peaks(kLeastJumpGain);
  std::stable_sort(peaks.begin(), peaks.end(),
                   [&](int a, int b) { return total.gain[a] > total.gain[b]; });
  return peaks;
}

}  // namespace

std::vector<CutPrior> jump_priors(std::vector<std::vector<Gains>> offers, int rows,
                                  const std::vector<int>& known) {
  if (std::all_of(offers.begin(), offers.end(), [](const auto& own) { return own.empty(); }))
    return {};
  std::vector<int> places = jump_peaks(offers, rows);
  places.insert(places.begin(), known.begin(), known.end());
  std::vector<CutPrior> cut_priors;
  Column gains(count_of(offers));
  for (const int row : places) {
    gains.fill(kImpossible);
    for (int j = 0; j < gains.size(); ++j) {
      for (const Gains& offer : offers[j]) gains[j] = std::max(gains[j], offer.gain_at(row));
    }
    const double gain = weigh_movers(gains, false).log_odds;
    if (gain < kLeastJumpGain) continue;
    cut_priors.push_back({row, std::min(gain, kKnownLogPrior / 100)});
    for (std::vector<Gains>& column : offers) {
      const auto is_taken = [row](const Gains& offer) { return offer.gain_at(row) > 0; };
      column.erase(std::remove_if(column.begin(), column.end(), is_taken), column.end());
    }
  }
  std::sort(cut_priors.begin(), cut_priors.end(),
            [](const CutPrior& a, const CutPrior& b) { return a.row < b.row; });
  return cut_priors;
}

}  // namespace vsbt
