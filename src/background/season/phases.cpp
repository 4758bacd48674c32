#include "background/season/phases.h"

namespace vsbt {
namespace {

// At uneven times no width cancels the season exactly, so a running mean must average over it.
constexpr int kLeastUnevenRows = 16;
// The year comes round after 4 cycles of days, and after 28 of weeks.
constexpr int kMostCycles = 28;

// Calls visit(row, phase, length) for each piece of a stretch that lies within one cycle.
template <typename Visit>
void for_each_piece(const Residuals::Stretch& stretch, int cycle, const Column& clock,
                    Visit visit) {
  for (int t = stretch.begin; t < stretch.end;) {
    const int time = clock.size() > 0 ? static_cast<int>(clock[t]) : t;
    const int phase = (time % cycle + cycle) % cycle;
    int length = std::min(cycle - phase, stretch.end - t);
    for (int i = 1; clock.size() > 0 && i < length; ++i) {
      if (clock[t + i] != time + i) length = i;
    }
    visit(t, phase, length);
    t += length;
  }
}

}  // namespace

int rows_in_cycle(const Series& series, double period) {
  const double least = is_even(series) ? 2 : kLeastUnevenRows;
  return static_cast<int>(std::min<double>(std::max(std::round(period), least), series.size()));
}

int common_cycle(const std::vector<double>& periods, int most) {
  const double longest = *std::max_element(periods.begin(), periods.end());
  for (int cycles = 1; cycles <= kMostCycles && cycles * longest <= most; ++cycles) {
    const double rows = cycles * longest;
    const auto fits = [rows](double period) { return is_whole(rows / period); };
    if (is_whole(rows) && std::all_of(periods.begin(), periods.end(), fits)) {
      return static_cast<int>(std::lround(rows));
    }
  }
  return 0;
}

std::vector<int> slots_of(const Series& series, double period, int slots) {
  std::vector<int> slot(series.size());
  const bool repeats = is_in_step(series) && period == slots;
  for (int t = 0; t < series.size(); ++t) {
    if (repeats) {
      slot[t] = t < slots ? t : slot[t - slots];
    } else {
      const double turns = series.clock_at(t) / period;
      slot[t] = static_cast<int>(std::floor((turns - std::floor(turns)) * slots + 0.5)) % slots;
    }
  }
  return slot;
}

Column filtered(Column offset, const Residuals& residuals) {
  double average = offset.mean();
  double slope = 0;
  for (int t = 0; residuals.smoothing > 0 && t < offset.size(); ++t) {
    offset[t] -= average;
    slope += residuals.slope_smoothing * offset[t];
    average += slope + residuals.smoothing * offset[t];
  }
  Column result = offset;
  for (const Residuals::Stretch& stretch : residuals.stretches) {
    for (int lag = 1; lag <= stretch.ar.size(); ++lag) {
      const int begin = std::max(stretch.begin, lag);
      const int length = stretch.end - begin;
      if (length <= 0) continue;
      result.segment(begin, length) -= stretch.ar[lag - 1] * offset.segment(begin - lag, length);
    }
  }
  return result;
}

Fold::Fold(const Residuals& residuals, int cycle, const Column& clock)
    : cycle_(cycle), clock_(clock) {
  auto& merged = folded_.stretches;
  for (const Residuals::Stretch& stretch : residuals.stretches) {
    const auto same = std::find_if(merged.begin(), merged.end(), [&stretch](const auto& other) {
      return other.ar.size() == stretch.ar.size() && other.ar == stretch.ar;
    });
    starts_.push_back(cycle * static_cast<int>(same - merged.begin()));
    if (same != merged.end()) continue;
    if (starts_.back() + cycle > residuals.value.size() / 2) return;
    merged.push_back({starts_.back(), starts_.back() + cycle, stretch.ar});
  }
  folded_.smoothing = residuals.smoothing;
  folded_.slope_smoothing = residuals.slope_smoothing;
  folded_.value = folded_.precision = Column::Zero(merged.back().end);
  for (int i = 0; i < count_of(starts_); ++i) {
    for_each_piece(residuals.stretches[i], cycle, clock, [&](int t, int phase, int length) {
      const auto precision = residuals.precision.segment(t, length);
      folded_.precision.segment(starts_[i] + phase, length) += precision;
      folded_.value.segment(starts_[i] + phase, length) +=
          precision * residuals.value.segment(t, length);
    });
  }
  folded_.value = (folded_.precision > 0).select(folded_.value / folded_.precision, 0);
  before_ = folded_.value;
}

void Fold::unfold(Residuals& residuals) const {
  const Column change = folded_.value - before_;
  for (int i = 0; i < count_of(starts_); ++i) {
    for_each_piece(residuals.stretches[i], cycle_, clock_, [&](int t, int phase, int length) {
      residuals.value.segment(t, length) += change.segment(starts_[i] + phase, length);
    });
  }
}

}  // namespace vsbt
