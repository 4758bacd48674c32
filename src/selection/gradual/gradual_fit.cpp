#include "selection/gradual/gradual_fit.h"

#include <utility>

#include "background/noise/first_weights.h"
#include "posterior/cut_location.h"
#include "selection/gradual/gate_search.h"

namespace vsbt {
namespace {

constexpr int kMostGradualRounds = 12;

// The segments with one cut, at its centre, for each proposal.
Segments with_centres(const Partition& partition, const std::vector<Proposal>& proposals) {
  Segments segments;
  auto proposal = proposals.begin();
  for (int i = 0, begin = 0; i < partition.size();) {
    const bool hands_over = proposal != proposals.end() && proposal->first == i;
    const int end = hands_over ? proposal->handover.cut() : partition[i].end;
    // Two handovers may have claimed the whole of the segment between them.
    if (end > begin) segments.push_back({begin, end, partition[i].regime});
    begin = std::max(begin, end);
    i = hands_over ? (proposal++)->last : i + 1;
  }
  return segments;
}

// Neighbours share the rows between them in proportion to their widths.
void share_rows(std::vector<Proposal>& proposals) {
  int begin = 0;
  for (int i = 0; i < count_of(proposals); ++i) {
    Handover& own = proposals[i].handover;
    own.begin = begin;
    own.end = std::numeric_limits<int>::max();
    if (i + 1 == count_of(proposals)) break;
    const Handover& next = proposals[i + 1].handover;
    const double share = own.width / (own.width + next.width);
    begin = own.end = static_cast<int>(own.centre + share * (next.centre - own.centre));
  }
}

// Takes off the offsets of `proposals`, which are in order, and fits the regimes to what is left.
GradualFit sharpen(const GradualFit& from, const std::vector<Proposal>& proposals, Terms terms) {
  const Trial& trial = from.sharp.trial;
  const Objective& objective = *trial.objective;
  GradualFit fit{from.sharp, Column::Zero(objective.rows()), {}, kImpossible};
  const RowFits fits(trial.partition, from.offset);
  for (const Proposal& proposal : proposals) {
    Passage(fits, proposal.first, proposal.last).add_offset(proposal.handover, fit.offset);
    fit.handovers.push_back(proposal.handover);
  }
  Series series = fit.sharp.background.applied_to(*fit.sharp.series);
  series.subtract(fit.offset);
  const TrialRunner runner(std::make_shared<const Series>(std::move(series)), objective.settings,
                           objective.monitor);
  // Only the terms, the segments and the jumps of this are read.
  const SharedObjective carrier =
      terms == trial.terms()
          ? trial.objective
          : regression_objective(Design(std::make_shared<const Series>(runner.series()), terms,
                                        gap_weights(runner.series(), terms.order)),
                                 objective.settings, objective.monitor);
  fit.sharp.trial =
      runner.refit({carrier, Partition(*carrier, with_centres(trial.partition, proposals)), 0});
  fit.sharp.trial.rivals.clear();
  return fit;
}

// Scores `fit`, and returns its gates fitted again. A gate that has lost its cut, or would rather
// be sharp, is left out.
std::vector<Proposal> refit_gates(GradualFit& fit) {
  const Partition& partition = fit.sharp.trial.partition;
  const Objective& objective = partition.objective();
  std::vector<Proposal> gates;
  if (partition.size() == 1) return gates;
  const RowFits fits(partition, fit.offset);
  const Regimes regimes = partition.posteriors();
  fit.score = fit.sharp.score() + fits.offset_loss();
  for (const Handover& handover : fit.handovers) {
    const int i = segment_before(partition, handover);
    const Passage passage(fits, i, i + 1);
    if (!gates.empty() && gates.back().first == i) continue;
    const auto [begin, end] = passage.band(handover);
    if (partition[i].end <= begin || partition[i].end >= end) continue;
    FittedGate gate{handover, passage.gain(handover)};
    if (!objective.settings.only_known) {
      gate = fit_gate(passage, handover, objective.rows());
      if (gate.gain <= kImpossible || !passage.has_levels()) continue;
    }
    fit.score += gate.gain + log_odds_of_handover(count_of(gates), partition.size() - 1) -
                 log_width_of(partition, regimes, i);
    gates.push_back({i, i + 1, gate.handover, 0});
  }
  return gates;
}

std::optional<GradualFit> settle(GradualFit fit, std::vector<Proposal> proposals, Terms terms) {
  std::optional<GradualFit> best;
  for (int round = 0; round < kMostGradualRounds && !proposals.empty(); ++round) {
    share_rows(proposals);
    fit = sharpen(fit, proposals, terms);
    proposals = refit_gates(fit);
    if (proposals.size() < fit.handovers.size()) continue;
    for (int i = 0; i < count_of(proposals); ++i)
      fit.handovers[i].centre_deviation = proposals[i].handover.centre_deviation;
    const double rise = best ? fit.score - best->score : kInfinity;
    if (rise > 0) best = fit;
    if (rise < kLeastStepRise * count_of(proposals)) break;
    if (fit.sharp.background.parts.empty()) continue;
    fit.sharp.background.refit(*fit.sharp.series, regression_residuals(fit.sharp.trial.partition),
                               fit.sharp.trial.objective->monitor);
  }
  return best;
}

}  // namespace

int segment_before(const Partition& partition, const Handover& handover) {
  const Segments& segments = partition.segments();
  const auto ends_before = [](const Segment& segment, double row) { return segment.end < row; };
  const auto holder =
      std::lower_bound(segments.begin(), segments.end() - 1, handover.centre, ends_before);
  const int index = static_cast<int>(holder - segments.begin());
  const bool nearer_begin = handover.centre - holder->begin < holder->end - handover.centre;
  return std::clamp(nearer_begin ? index - 1 : index, 0, partition.size() - 2);
}

std::optional<GradualFit> fit_handovers(const RegressionFit& start,
                                        std::vector<Proposal> proposals) {
  std::sort(proposals.begin(), proposals.end(),
            [](const Proposal& a, const Proposal& b) { return a.first < b.first; });
  return settle({start, {}, {}, kImpossible}, std::move(proposals), start.trial.terms());
}

std::optional<GradualFit> with_terms(const GradualFit& fit, Terms terms) {
  GradualFit start = fit;
  std::vector<Proposal> gates = refit_gates(start);
  return settle(std::move(start), std::move(gates), terms);
}

}  // namespace vsbt
