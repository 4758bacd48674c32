#include "background/season/timetable.h"

#include <utility>

#include "background/season/phases.h"
#include "background/season/seasonal_noise.h"
#include "background/season/slot_states.h"
#include "background/season/waves.h"

namespace vsbt {
namespace {

Column spread_over(const Column& values, const std::vector<int>& state) {
  Column result(count_of(state));
  for (int i = 0; i < count_of(state); ++i) result[i] = values[state[i]];
  return result;
}

Column sum_by(const Column& values, const std::vector<int>& state, int states) {
  Column sums = Column::Zero(states);
  for (int i = 0; i < count_of(state); ++i) sums[state[i]] += values[i];
  return sums;
}

}  // namespace

Timetable::Timetable(double period, std::vector<int> state, Column level, Column variance)
    : period_(period),
      state_(std::move(state)),
      level_(std::move(level)),
      variance_(std::move(variance)),
      edges_cost_(cost_of_edges(state_, states())) {}

std::vector<Timetable> Timetable::propose(const Series& series, const Column& rest, double period,
                                          int most_states, Monitor& monitor) {
  const SlotMoments moments(series, rest, period);
  std::vector<Timetable> timetables;
  for (const SlotStates& states : sort_slots(moments, most_states)) {
    if (!has_sharp_edges(moments, states)) continue;
    timetables.push_back({period, states.state, states.level, states.variance});
    timetables.back().is_flat_ = gain_of_slope(moments, states) < std::log(states.rows.sum());
    timetables.back().settle(states.rows,
                             states.rows.sum() / (states.rows * states.variance).sum());
  }
  monitor.tick(20 * rest.size());
  return timetables;
}

void Timetable::settle(const Column& rows, double precision) {
  const double total = rows.sum();
  level_ -= (rows * level_).sum() / total;
  variance_ /= std::exp((rows * variance_.log()).sum() / total);
  // The priors are those of a wave's amplitude.
  const double explained = precision * (rows * level_.square()).sum();
  values_cost_ = (states() - 1) * std::log(2 + total + explained) / 2;
  const double noise_cost = (states() - 1) * std::log(2 + total) / 2;
  if (total * std::log((rows * variance_).sum() / total) / 2 > noise_cost) {
    values_cost_ += noise_cost;
  } else {
    variance_.setOnes();
  }
}

std::vector<int> Timetable::states_of(const Series& series) const {
  std::vector<int> state = slots_of(series, period_, count_of(state_));
  for (int& each : state) each = state_[each];
  return state;
}

Column Timetable::offset(const Series& series) const {
  return spread_over(level_, states_of(series));
}

Column Timetable::weight(const Series& series) const {
  return (variance_ == 1).all() ? Column() : spread_over(variance_.inverse(), states_of(series));
}

SharedPart Timetable::refit(const Series& series, Residuals& residuals, Monitor& monitor) const {
  auto next = std::make_shared<Timetable>(*this);
  const std::vector<int> state = states_of(series);
  const Column rows = sum_by((residuals.precision > 0).cast<double>(), state, states());
  if ((rows == 0).any()) return next;
  for (int own = 0; own < states(); ++own) {
    const Column column = filtered(spread_over(Vector::Unit(states(), own), state), residuals);
    const double information = (residuals.precision * column.square()).sum();
    if (!(information > 0)) continue;
    const double step = (residuals.precision * column * residuals.value).sum() / information;
    next->level_[own] += step;
    residuals.value -= step * column;
    monitor.tick(10 * column.size());
  }
  const Column squares =
      relative_squares(series, residuals, spread_over(variance_.inverse(), state));
  next->variance_ *= sum_by(squares, state, states()) / rows;
  next->settle(rows, residuals.precision.mean());
  residuals.precision *= spread_over(variance_ / next->variance_, state);
  return next;
}

bool Timetable::has_flat_stays(double steps) const {
  const std::vector<int> edges = edges_of(state_);
  int shortest = edges.front() + count_of(state_) - edges.back();
  for (int i = 1; i < count_of(edges); ++i) shortest = std::min(shortest, edges[i] - edges[i - 1]);
  return is_flat_ && shortest * period_ / count_of(state_) >= steps;
}

void Timetable::name(Record& terms) const {
  name_periods({period_}, terms);
  terms["sharp_season"] = true;
  if ((variance_ != 1).any()) terms["seasonal_noise"] = true;
}

void Timetable::describe(const Series& /*series*/, Record& report) const {
  report["season"]["timetable"] = Record::of({{"period", period_},
                                              {"level", spread_over(level_, state_)},
                                              {"variance", spread_over(variance_, state_)}});
}

}  // namespace vsbt
