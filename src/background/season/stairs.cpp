#include "background/season/stairs.h"

#include "background/season/period_guess.h"
#include "background/season/phases.h"
#include "background/season/season.h"
#include "background/season/wave_rows.h"
#include "base/priors.h"

namespace vsbt {
namespace {

// Fewer steps cost so little that they win by their own evidence.
constexpr int kFewestSteps = 3;

// A level needs about this many values to show that it is flat.
constexpr int kRowsOfATread = 3;

// The rows that have values, and their times.
struct Presence {
  explicit Presence(const Series& series) {
    for (int t = 0; t < series.size(); ++t) {
      if (!series.is_usable(t)) continue;
      rows.push_back(t);
      positions.push_back(series.position_at(t));
    }
  }

  // After the last value of each cycle but the last, if cycles start at this phase.
  std::vector<int> cuts_at(double period, double phase) const {
    std::vector<int> cuts;
    for (int i = 0;;) {
      const double end = phase + period * (std::floor((positions[i] - phase) / period) + 1);
      // At even times the first guess is right.
      const int guess = i + static_cast<int>(std::min<double>(std::ceil(end - positions[i]),
                                                              count_of(rows) - 1 - i));
      i = guess > i && positions[guess - 1] < end && positions[guess] >= end
              ? guess
              : static_cast<int>(std::lower_bound(positions.begin() + i + 1, positions.end(), end) -
                                 positions.begin());
      if (i == count_of(rows)) return cuts;
      cuts.push_back(rows[i - 1] + 1);
    }
  }

  std::vector<int> rows;
  std::vector<double> positions;
};

// Weighted values, to be fitted by a level between each two cuts.
class Treads {
 public:
  Treads(const Column& value, const Column& weight)
      : weights_(Column::Zero(value.size() + 1)),
        sums_(weights_),
        squares_((weight * value.square()).sum()) {
    for (int t = 0; t < value.size(); ++t) {
      weights_[t + 1] = weights_[t] + weight[t];
      sums_[t + 1] = sums_[t] + weight[t] * value[t];
    }
  }

  // The sum of squares that the levels leave, which rounding may not take to 0.
  double scatter(const std::vector<int>& cuts) const {
    double left = squares_;
    for (int i = 0, begin = 0; i <= count_of(cuts); ++i) {
      const int end = i < count_of(cuts) ? cuts[i] : count_of(sums_) - 1;
      const double weight = weights_[end] - weights_[begin];
      if (weight > 0) left -= square(sums_[end] - sums_[begin]) / weight;
      begin = end;
    }
    return std::max(left, 1e-12 * squares_);
  }

 private:
  Column weights_;
  Column sums_;
  double squares_;
};

// The cuts, about one period apart, that leave the least scatter.
std::vector<int> flattest_cuts(const Presence& presence, const Treads& treads, double period) {
  std::vector<int> best;
  double least = kInfinity;
  const double stride = std::max(period / count_of(presence.rows), 1.0);
  for (const double length : {std::round(period), period}) {
    for (int step = 0; step * stride < length; ++step) {
      std::vector<int> cuts = presence.cuts_at(length, step * stride - 0.5);
      const double scatter = treads.scatter(cuts);
      if (scatter >= least) continue;
      least = scatter;
      best = std::move(cuts);
    }
    if (is_whole(period)) break;
  }
  return best;
}

// The line that takes the values from their first cycle to their last.
Column rise_of(const Series& series, const Column& weight, const std::vector<int>& cuts) {
  const auto mean_after = [&](const Column& value, int i) {
    const auto own = weight.segment(cuts[i], cuts[i + 1] - cuts[i]);
    return (own * value.segment(cuts[i], own.size())).sum() / own.sum();
  };
  const int last = count_of(cuts) - 2;
  return series.time * ((mean_after(series.value, last) - mean_after(series.value, 0)) /
                        (mean_after(series.time, last) - mean_after(series.time, 0)));
}

// Whether the waves of `other` are among those of `period`.
bool divides(double other, double period) {
  return std::abs(period / other - std::max(std::round(period / other), 1.0)) < 0.05;
}

}  // namespace

// Each cycle has its own level under both readings, so they differ only in the shape within it:
// flat, or the line and the waves. The waves pay for themselves, and the steps for their phase.
std::optional<Stairs> find_stairs(const Series& series, const std::vector<double>& periods,
                                  Monitor& monitor) {
  const Column weight = weights_of(series);
  const Treads treads(series.value, weight);
  const Presence presence(series);
  for (auto period = periods.rbegin(); period != periods.rend(); ++period) {
    if (*period < kRowsOfATread) break;
    Stairs stairs{flattest_cuts(presence, treads, *period), {}};
    monitor.tick(10 * series.size());
    const int steps = count_of(stairs.cuts);
    if (steps < kFewestSteps || kRowsOfATread * steps > series.usable_rows()) continue;
    Series level = series;
    level.subtract(rise_of(series, weight, stairs.cuts));
    if (!(treads.scatter(stairs.cuts) < Treads(level.value, weight).scatter(stairs.cuts))) continue;

    Column own = Column::Zero(series.size());
    Column others = own;
    double log_odds = -kStairsCost - std::log(*period);
    for (const Harmonic& wave : Season(level, periods, false, monitor).kept()) {
      const bool is_own = divides(wave.period, *period);
      add_wave(wave.frequency(), wave.amplitude, series, is_own ? own : others);
      log_odds += is_own ? wave.cost : 0;
    }
    log_odds += (series.usable_rows() - steps - 1) / 2.0 *
                std::log(Treads(level.value - own - others, weight).scatter(stairs.cuts) /
                         Treads(series.value - others, weight).scatter(stairs.cuts));
    if (!(log_odds > 0)) continue;
    std::copy_if(periods.begin(), periods.end(), std::back_inserter(stairs.other_periods),
                 [&](double other) { return !divides(other, *period); });
    return stairs;
  }
  return std::nullopt;
}

}  // namespace vsbt
