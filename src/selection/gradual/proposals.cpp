#include "selection/gradual/proposals.h"

#include <optional>

#include "selection/gradual/gate_search.h"

namespace vsbt {
namespace {

// A wide handover between distant regimes is cut wherever a few rows in a row agree.
constexpr int kMostCuts = 256;
// Among so many, looking for handovers would take longer than it is worth.
constexpr int kVeryManyCuts = 1000;

// A handover is all but complete within its two segments, and sharp cuts fall within about a width
// of its centre. So each segment is at least this share of the run between them.
constexpr double kLeastFlank = 0.25;
// Fewer rows do not show a regime apart from the handover.
constexpr int kLeastFlankRows = 8;
// The widths that are first tried grow by this factor, until one loses this much log likelihood.
constexpr double kWidthFactor = 3;
constexpr double kHopeless = 5;
// Even a rough gate wins back all but this share of what one sharp cut would lose.
constexpr double kRoughLoss = 0.1;
// A long run is first tried on about this many of its rows.
constexpr int kSampledRows = 512;

class Screen {
 public:
  explicit Screen(const Partition& partition)
      : partition_(partition), objective_(partition.objective()), fits_(partition, no_offset_) {
    levels_.reserve(partition.size());
    for (const Segment& segment : partition.segments())
      levels_.push_back(
          objective_.family.level(objective_.table.range(segment.begin, segment.end)));
  }

  void add_from(int first, std::vector<Proposal>& proposals) const {
    const Segment& before = partition_[first];
    if (before.length() < kLeastFlankRows) return;
    int longest = 0;
    for (int last = first + 1; last < std::min(first + kMostCuts, partition_.size()); ++last) {
      const Segment& after = partition_[last];
      const double least = std::max(kLeastFlank * (after.begin - before.end), longest / 2.0);
      if (before.length() < least) return;
      longest = std::max(longest, after.length());
      if (after.length() < std::max<double>(least, kLeastFlankRows)) continue;
      if (after.regime == before.regime) continue;

      if (const auto proposal = propose(first, last)) proposals.push_back(*proposal);
    }
  }

 private:
  // Where one cut would leave the mean of the run as it is, or at its known cut. There is none if
  // a segment of the run lies well outside the two levels.
  std::optional<Handover> first_guess(int first, int last) const {
    const double rise = levels_[last] - levels_[first];
    const double noise = std::sqrt(std::max(fits_.variance(first), fits_.variance(last)));
    Handover guess{static_cast<double>(partition_[first].end), 0, false};
    for (int i = first + 1; i < last; ++i) {
      const double length = partition_[i].length();
      const double outside = std::abs(levels_[i] - levels_[first] - rise / 2) - std::abs(rise) / 2;
      if (outside > std::abs(rise) / 10 + 4 * noise / std::sqrt(length)) return {};
      const double done = std::abs(rise) > noise ? (levels_[i] - levels_[first]) / rise : 0.5;
      guess.centre += length * (1 - std::clamp(done, 0.0, 1.0));
    }
    for (int i = first; i < last; ++i) {
      if (!objective_.is_known(partition_[i].end)) continue;
      if (guess.pinned) return {};
      guess.pinned = true;
      guess.centre = partition_[i].end;
    }
    return guess;
  }

  // What the segments of the run pay for their cuts and, as in BIC, for their parameters.
  double saving(int first, int last) const {
    double sum = 0;
    for (int i = first + 1; i < last; ++i) {
      const int uses = partition_.pools()[partition_[i].regime].uses;
      sum -= objective_.structure.log_cut_odds(partition_.size() - 1);
      if (uses == 1)
        sum += (count_of(fits_.regime(i).mean) + 1) * std::log(partition_[i].length()) / 2;
    }
    return sum;
  }

  // The best of a few widths, unless it loses far more than `credit`. `run` counts the rows between
  // the first cut and the last.
  static std::optional<Handover> rough_gate(const Passage& passage, Handover handover, int run,
                                            double credit, int stride) {
    FittedGate best{handover, kImpossible};
    const double widest = passage.widest(handover);
    handover.width = std::min(std::max(run / 2.0, 2 * kLeastWidth), widest);
    while (handover.width <= widest && handover.width >= kLeastWidth) {
      const double gain = passage.gain(handover, stride);
      if (gain > best.gain) best = {handover, gain};
      if (gain < (run > 0 ? best.gain : std::max(best.gain, 0.0) - kHopeless)) break;
      handover.width *= run > 0 ? 2 : kWidthFactor;
    }
    double slack = kPromiseError + (run > 0 ? kHopeless : 0);
    if (run > 0 && handover.blends)
      slack -= kRoughLoss * std::min(passage.gain({handover.centre, 1, true}, stride), 0.0);
    if (best.gain + credit < -slack) return {};
    return best.handover;
  }

  std::optional<Proposal> propose(int first, int last) const {
    const Passage passage(fits_, first, last);
    std::optional<Handover> guess = first_guess(first, last);
    if (!guess || !passage.has_levels()) return {};
    const int run = partition_[last].begin - partition_[first].end;
    const double credit = saving(first, last) + log_odds_of_handover(0, partition_.size() - 1);
    const int stride = run / kSampledRows;
    std::optional<Proposal> best;
    for (const bool blends : {false, true}) {
      guess->blends = blends;
      if (stride > 1 && !rough_gate(passage, *guess, run, credit, stride)) continue;
      const std::optional<Handover> rough = rough_gate(passage, *guess, run, credit, 1);
      if (!rough) continue;
      const FittedGate gate = fit_gate(passage, *rough, objective_.rows());
      // The sharp cuts are summed over their positions too, which is worth about as much.
      const double promise =
          gate.gain + credit - std::log1p(std::sqrt(2 * kPi) * gate.handover.centre_deviation);
      const double least = run > 0 ? -2 * kPromiseError : -kPromiseError;
      if (promise > (best ? best->promise : least)) best = {first, last, gate.handover, promise};
    }
    return best;
  }

  const Partition& partition_;
  const Objective& objective_;
  const Column no_offset_;
  RowFits fits_;
  std::vector<double> levels_;
};

}  // namespace

std::vector<Proposal> propose_handovers(const Partition& partition) {
  if (partition.size() == 1 || partition.size() > kVeryManyCuts) return {};
  const Screen screen(partition);
  std::vector<Proposal> all;
  for (int first = 0; first + 1 < partition.size(); ++first) screen.add_from(first, all);
  std::stable_sort(all.begin(), all.end(),
                   [](const Proposal& a, const Proposal& b) { return a.promise > b.promise; });
  std::vector<bool> taken(partition.size());
  std::vector<Proposal> chosen;
  for (const Proposal& proposal : all) {
    const auto first = taken.begin() + proposal.first;
    const auto last = taken.begin() + proposal.last;
    if (std::find(first, last, true) != last) continue;
    std::fill(first, last, true);
    chosen.push_back(proposal);
  }
  return chosen;
}

std::vector<Proposal> known_handovers(const Partition& partition) {
  const std::vector<double>& widths = partition.objective().settings.known_widths;
  if (widths.empty() || count_of(widths) != partition.size() - 1) return {};
  const Column no_offset;
  const RowFits fits(partition, no_offset);
  std::vector<Proposal> proposals;
  for (int i = 0; i < count_of(widths); ++i) {
    if (widths[i] == 0) continue;
    const Passage passage(fits, i, i + 1);
    const Handover drawn{static_cast<double>(partition[i].end), widths[i], false, true};
    const Handover ramp{drawn.centre, drawn.width, true, true};
    proposals.push_back({i, i + 1, passage.gain(ramp) > passage.gain(drawn) ? ramp : drawn, 0});
  }
  return proposals;
}

}  // namespace vsbt
