#include "background/season/slot_states.h"

#include "background/season/phases.h"
#include "base/priors.h"

namespace vsbt {
namespace {

constexpr double kClippedInSlots = 4;
// The states settle in a few rounds; this only guards against a circle.
constexpr int kMostStateRounds = 12;
// A wave cut into levels moves by far less than half their difference in one slot.
constexpr double kLeastSharpness = 0.5;

double median_square(std::vector<double> values, double centre) {
  for (double& value : values) value = square(value - centre);
  return median_of(values);
}

// The log likelihood of each slot's rows in one state.
Column fit_in_state(const SlotMoments& moments, const SlotStates& states, int state) {
  const double variance = states.variance[state];
  const auto squares =
      moments.variance + moments.floor + (moments.mean - states.level[state]).square();
  return -moments.rows * (std::log(variance) + squares / variance) / 2;
}

SlotStates measure(const SlotMoments& moments, std::vector<int> state, int count) {
  SlotStates states{std::move(state), Column::Zero(count), Column::Zero(count),
                    Column::Zero(count)};
  for (int slot = 0; slot < moments.rows.size(); ++slot) {
    states.rows[states.state[slot]] += moments.rows[slot];
    states.level[states.state[slot]] += moments.rows[slot] * moments.mean[slot];
  }
  if ((states.rows < 2).any()) return {};
  states.level /= states.rows;
  for (int slot = 0; slot < moments.rows.size(); ++slot) {
    const int own = states.state[slot];
    states.variance[own] += moments.rows[slot] * (moments.variance[slot] +
                                                  square(moments.mean[slot] - states.level[own]));
  }
  states.variance = states.variance / states.rows + moments.floor;
  states.score =
      -(states.rows * (states.variance.log() + 1)).sum() / 2 - cost_of_edges(states.state, count);
  return states;
}

// The Viterbi path, with each edge at the price that the present ones have.
std::vector<int> best_path(const SlotMoments& moments, const SlotStates& states) {
  const int slots = count_of(moments.rows);
  const int count = count_of(states.level);
  const double price = std::log((count - 1.0) * slots / count_of(edges_of(states.state))) + 1;
  Eigen::ArrayXXd best(count, slots);
  for (int state = 0; state < count; ++state)
    best.row(state) = fit_in_state(moments, states, state);
  for (int slot = 1; slot < slots; ++slot) {
    best.col(slot) += best.col(slot - 1).max(best.col(slot - 1).maxCoeff() - price);
  }
  std::vector<int> path(slots);
  for (int slot = slots - 1; slot >= 0; --slot) {
    if (slot + 1 < slots) best(path[slot + 1], slot) += price;
    best.col(slot).maxCoeff(&path[slot]);
  }
  return path;
}

// Parts the slots of one state at their mean of `feature`, and climbs from there.
SlotStates split_state(const SlotMoments& moments, const SlotStates& from, int parent,
                       const Column& feature) {
  const int count = count_of(from.level) + 1;
  std::vector<int> state = from.state;
  double middle = 0;
  for (int slot = 0; slot < feature.size(); ++slot) {
    if (state[slot] == parent) middle += moments.rows[slot] * feature[slot] / from.rows[parent];
  }
  for (int slot = 0; slot < feature.size(); ++slot) {
    if (state[slot] == parent && feature[slot] > middle) state[slot] = count - 1;
  }
  SlotStates best = measure(moments, std::move(state), count);
  for (int round = 0; round < kMostStateRounds && best.score > kImpossible; ++round) {
    SlotStates next = measure(moments, best_path(moments, best), count);
    if (next.score <= best.score) break;
    best = std::move(next);
  }
  return best;
}

// The share of the moves between states that the slots on either side of the edges show.
double sharpness(const Column& of_slot, const Column& of_state, const std::vector<int>& state) {
  double shown = 0;
  double whole = 0;
  for (const int slot : edges_of(state)) {
    const int next = (slot + 1) % count_of(state);
    const double move = of_state[state[next]] - of_state[state[slot]];
    shown += move * (of_slot[next] - of_slot[slot]);
    whole += square(move);
  }
  return whole > 0 ? shown / whole : 0;
}

}  // namespace

SlotMoments::SlotMoments(const Series& series, const Column& value, double period) {
  const int slots = static_cast<int>(std::lround(period));
  const std::vector<int> slot_of = slots_of(series, period, slots);
  std::vector<std::vector<double>> values(slots);
  for (int t = 0; t < series.size(); ++t) {
    if (series.is_usable(t)) values[slot_of[t]].push_back(value[t]);
  }
  rows = mean = variance = Column::Zero(slots);
  for (int slot = 0; slot < slots; ++slot) {
    if (values[slot].empty()) continue;
    rows[slot] = count_of(values[slot]);
    mean[slot] = median_of(values[slot]);
    variance[slot] = median_square(values[slot], mean[slot]) / kMedianSquare;
  }
  // A slot's own few values may by chance agree closely.
  const Column limit = kClippedInSlots * variance.max(variance.mean()).sqrt();
  for (int slot = 0; slot < slots; ++slot) {
    if (values[slot].empty()) continue;
    const Column clipped = Eigen::Map<const Column>(values[slot].data(), count_of(values[slot]))
                               .max(mean[slot] - limit[slot])
                               .min(mean[slot] + limit[slot]);
    mean[slot] = clipped.mean();
    variance[slot] = (clipped - mean[slot]).square().mean();
  }
  floor = std::max({series.variance_floor, kQuietestPhase * variance.mean(), 1e-20});
}

std::vector<int> edges_of(const std::vector<int>& state) {
  std::vector<int> edges;
  for (int slot = 0; slot < count_of(state); ++slot) {
    if (state[slot] != state[(slot + 1) % state.size()]) edges.push_back(slot);
  }
  return edges;
}

double cost_of_edges(const std::vector<int>& state, int states) {
  const double slots = count_of(state);
  const double edges = count_of(edges_of(state));
  if (edges == 0) return 0;
  // Their number has the prior 1 / (m (m + 1)), and all sets of that many are equally likely.
  return std::log(edges * (edges + 1)) + log_gamma(slots + 1) - log_gamma(edges + 1) -
         log_gamma(slots - edges + 1) + edges * std::log(states - 1);
}

std::vector<SlotStates> sort_slots(const SlotMoments& moments, int most_states) {
  const Column spread = (moments.variance + moments.floor).log();
  std::vector<SlotStates> found;
  SlotStates last = measure(moments, std::vector<int>(moments.rows.size(), 0), 1);
  for (int count = 1; count < most_states && last.score > kImpossible; ++count) {
    SlotStates best;
    for (int parent = 0; parent < count; ++parent) {
      for (const Column* feature : {&moments.mean, &spread}) {
        SlotStates next = split_state(moments, last, parent, *feature);
        if (next.score > best.score) best = std::move(next);
      }
    }
    // By Schwarz's criterion for one more level and variance.
    if (best.score < last.score + std::log(moments.rows.sum())) break;
    found.push_back(best);
    last = std::move(best);
  }
  return found;
}

double gain_of_slope(const SlotMoments& moments, const SlotStates& states) {
  const std::vector<int> edges = edges_of(states.state);
  const int slots = count_of(states.state);
  double score = 0;
  double information = 0;
  for (int i = 0; i < count_of(edges); ++i) {
    const int last = i + 1 < count_of(edges) ? edges[i + 1] : edges.front() + slots;
    // The slots beside an edge may straddle it.
    for (int at = edges[i] + 2; at < last; ++at) {
      const int slot = at % slots;
      const double precision = moments.rows[slot] / states.variance[states.state[slot]];
      const double from_middle = at - (edges[i] + 1 + last) / 2.0;
      score += precision * from_middle * (moments.mean[slot] - states.level[states.state[slot]]);
      information += precision * square(from_middle);
    }
  }
  return information > 0 ? square(score) / (2 * information) : 0;
}

bool has_sharp_edges(const SlotMoments& moments, const SlotStates& states) {
  const double level_gain =
      (states.rows *
       (states.level - (states.rows * states.level).sum() / states.rows.sum()).square())
          .sum() /
      (states.rows * states.variance).sum();
  // Levels that differ by less than half a deviation leave the noise to tell the states apart.
  const double shown = level_gain > 1.0 / 16 ? sharpness(moments.mean, states.level, states.state)
                                             : sharpness((moments.variance + moments.floor).log(),
                                                         states.variance.log(), states.state);
  return shown > kLeastSharpness;
}

}  // namespace vsbt
