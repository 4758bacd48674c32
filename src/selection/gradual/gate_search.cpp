#include "selection/gradual/gate_search.h"

#include "base/priors.h"

namespace vsbt {
namespace {

constexpr int kMostSteps = 30;
// A rise in log likelihood that decides nothing.
constexpr double kLeastGateRise = 0.02;

// One of the two things that are learnt: the centre, or the logarithm of the width.
struct Axis {
  Handover moved(Handover handover, double by) const {
    if (is_centre) {
      handover.centre += by;
    } else {
      handover.width *= std::exp(by);
    }
    return handover;
  }

  bool is_centre;
  double deviation;  // Of its posterior, which is also the step of the differences.
  double most;
};

bool fits_in(const Passage& passage, const Handover& handover) {
  return handover.width <= passage.widest(handover);
}

// A step of Newton's method, by differences, or else to the better neighbour.
void climb(const Passage& passage, Axis& axis, FittedGate& best) {
  const FittedGate from = best;
  const auto visit = [&](double by) {
    const Handover there = axis.moved(from.handover, by);
    const double gain = passage.gain(there);
    if (gain > best.gain && fits_in(passage, there)) best = {there, gain};
    return gain;
  };
  const double step = axis.deviation;
  const double below = visit(-step);
  const double above = visit(step);
  const double bend = 2 * from.gain - below - above;
  axis.deviation = std::min(bend > 0 ? step / std::sqrt(bend) : 2 * step, axis.most);
  if (bend > 0) visit(std::clamp(step * (above - below) / (2 * bend), -axis.most, axis.most));
}

}  // namespace

// By Laplace's method. The gate is symmetric, so its centre and its width are nearly independent.
FittedGate fit_gate(const Passage& passage, Handover start, int rows) {
  start.width = std::min(start.width, passage.widest(start));
  if (start.width < kLeastWidth) return {start, kImpossible};
  FittedGate best{start, passage.gain(start)};
  Axis centre{true, start.width / 8, 0};
  Axis width{false, 0.3, 1};
  for (int step = 0; step < kMostSteps; ++step) {
    const double before = best.gain;
    centre.most = best.handover.width;
    if (!start.pinned) climb(passage, centre, best);
    climb(passage, width, best);
    if (best.handover.width < kLeastWidth) return {start, kImpossible};
    if (step > 0 && best.gain < before + kLeastGateRise) break;
  }
  const double root_two_pi = std::sqrt(2 * kPi);
  const double widths = std::log(std::max(rows / kLeastWidth, 2.0));
  best.gain += std::log(std::min(root_two_pi * width.deviation / widths, 1.0));
  if (start.pinned) return best;
  best.handover.centre_deviation = centre.deviation * std::sqrt(passage.inflation(best.handover));
  best.gain += std::log(root_two_pi * best.handover.centre_deviation);
  return best;
}

// Any of the changes may be the gradual ones, and the two shapes are alike.
double log_odds_of_handover(int gradual, int cuts) {
  const double count_odds = gradual == 0 ? kFirstHandoverOdds : kFurtherHandoverOdds;
  return std::log(count_odds * (gradual + 1) / std::max(cuts - gradual, 1) / 2);
}

}  // namespace vsbt
