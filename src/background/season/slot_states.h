// Sorts the slots of a cycle into a few states, of which neighbours tend to share one.
#ifndef VSBT_BACKGROUND_SEASON_SLOT_STATES_H_
#define VSBT_BACKGROUND_SEASON_SLOT_STATES_H_

#include "base/series.h"

namespace vsbt {

// The values that fall in each slot, with the outliers clipped.
struct SlotMoments {
  SlotMoments(const Series& series, const Column& value, double period);

  Column rows;
  Column mean;
  Column variance;
  double floor = 0;  // The least variance that a state is credited with.
};

struct SlotStates {
  std::vector<int> state;  // Of each slot.
  Column rows;             // These have an entry for each state.
  Column level;
  Column variance;
  double score = kImpossible;  // The log likelihood, less the cost of the edges.
};

// The slots after which the state changes, around the cycle.
std::vector<int> edges_of(const std::vector<int>& state);

// What it costs to say where the edges are and which state follows each, in log evidence.
double cost_of_edges(const std::vector<int>& state, int states);

// The best with two states, with three, and so on for as long as one more pays.
std::vector<SlotStates> sort_slots(const SlotMoments& moments, int most_states);

// The log likelihood that one slope within all the stays would gain, as when they cut up a ramp.
double gain_of_slope(const SlotMoments& moments, const SlotStates& states);

// Whether the level or the noise makes most of its move between states in one step.
bool has_sharp_edges(const SlotMoments& moments, const SlotStates& states);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_SLOT_STATES_H_
