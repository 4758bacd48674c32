#include "background/season/waves.h"

#include "background/season/phases.h"
#include "background/season/wave_rows.h"

namespace vsbt {
namespace {

// Up to the half-hours of a week, a whole period may have any pattern.
constexpr int kLongestFreePeriod = 336;
// Any other has detail down to the weeks of a year, or the half-hours of a day.
constexpr int kMostHarmonics = 28;
// Uneven times can show cycles shorter than two typical steps. Three waves fit the days of a week.
constexpr int kLeastUnevenHarmonics = 3;
// Where each harmonic costs a pass over the rows, so many idle ones in a row end the list.
constexpr int kMostIdleHarmonics = 4;
// Waves are orthogonal but for the weights, so few sweeps are needed.
constexpr int kMostSweeps = 8;
// Whole periods are so common that one is believed unless the data reject it.
constexpr double kErrorsToWhole = 3;

Column sum_of(const std::vector<Harmonic>& harmonics, const Series& series) {
  Column sum = Column::Zero(series.size());
  if (harmonics.empty()) return sum;
  std::vector<double> periods(harmonics.size());
  std::transform(harmonics.begin(), harmonics.end(), periods.begin(),
                 [](const Harmonic& harmonic) { return harmonic.period; });
  const int cycle = is_in_step(series) ? common_cycle(periods, series.size()) : 0;
  for (const Harmonic& harmonic : harmonics) {
    if (harmonic.cost == 0) continue;
    add_wave(harmonic.frequency(), harmonic.amplitude, series,
             sum.head(cycle > 0 ? cycle : series.size()));
  }
  for (int t = cycle; cycle > 0 && t < series.size(); ++t) sum[t] = sum[t - cycle];
  return sum;
}

}  // namespace

std::vector<double> Periods::all() const {
  std::vector<double> periods = given;
  periods.insert(periods.end(), found.begin(), found.end());
  std::sort(periods.begin(), periods.end());
  return periods;
}

int harmonics_of(double period) {
  const bool is_free = is_whole(period) && period <= kLongestFreePeriod;
  return static_cast<int>(is_free ? period / 2 + 1e-9
                                  : std::min<double>(period / 2, kMostHarmonics));
}

double search_cost(double period, double span) { return std::log(span / period * std::log(span)); }

Waves::Waves(const Series& series, const Periods& periods, bool keep_fundamentals)
    : keep_fundamentals_(keep_fundamentals) {
  const bool on_grid = (series.position == series.position.round()).all();
  std::vector<double> frequencies;
  for (const double period : periods.all()) {
    Cycle cycle{period, std::count(periods.found.begin(), periods.found.end(), period) > 0, {}};
    const int count = std::max(harmonics_of(period), on_grid ? 1 : kLeastUnevenHarmonics);
    for (int k = 1; k <= count; ++k) {
      // Frequencies that drift apart by less than half a cycle over the series are one.
      const auto same = [&](double other) {
        return std::abs(other - k / period) * span_of(series) < 0.5;
      };
      if (std::any_of(frequencies.begin(), frequencies.end(), same)) continue;
      frequencies.push_back(k / period);
      cycle.harmonics.push_back({period, k, 0});
    }
    cycles_.push_back(std::move(cycle));
  }
}

double Waves::Cycle::gain() const {
  double sum = 0;
  for (const Harmonic& harmonic : harmonics) sum += harmonic.gain - harmonic.cost;
  return sum;
}

double Waves::sweep(Cycle& cycle, const Series& series, Residuals& residuals, bool folded,
                    Monitor& monitor) const {
  // A short series is cheap enough to try them all.
  const bool tries_all = folded || series.size() <= 4 * Wave::kBlock;
  // The weights of counts follow their season, so its waves lean on the level, which moves too.
  if (series.known_noise > 0)
    residuals.value -= (residuals.precision * residuals.value).sum() / residuals.precision.sum();
  double rise = 0;
  int idle = 0;
  for (Harmonic& harmonic : cycle.harmonics) {
    if (!tries_all && idle >= kMostIdleHarmonics && harmonic.cost == 0) continue;
    const WaveRows wave(harmonic.frequency(), series, residuals, folded);
    const Projection projection = wave.project(residuals);
    std::complex<double> amplitude = harmonic.amplitude + projection.solve();
    harmonic.gain = freedom_ * projection.explained(amplitude) / 2;
    // A prior with one row's information, widened as a Cauchy prior is by a large estimate.
    harmonic.cost = projection.rank() * std::log(2 + rows_ + 2 * harmonic.gain) / 2;
    harmonic.variance =
        projection.rank() / std::max(freedom_ * (projection.cc + projection.ss), 1e-9);
    const bool demanded = keep_fundamentals_ && harmonic.harmonic == 1;
    if (!demanded && harmonic.gain <= harmonic.cost) amplitude = harmonic.cost = harmonic.gain = 0;
    idle = harmonic.cost > 0 ? 0 : idle + 1;
    monitor.tick(3 * residuals.value.size());
    if (amplitude == harmonic.amplitude) continue;
    rise += projection.explained(amplitude - harmonic.amplitude) / 2;
    wave.subtract(amplitude - harmonic.amplitude, residuals);
    harmonic.amplitude = amplitude;
  }
  return rise;
}

std::optional<double> Waves::fit_folded(const std::vector<Cycle*>& cycles, int sweeps,
                                        const Series& series, Residuals& residuals,
                                        Monitor& monitor) const {
  std::vector<double> periods(cycles.size());
  std::transform(cycles.begin(), cycles.end(), periods.begin(),
                 [](const Cycle* cycle) { return cycle->period; });
  // Rows that are folded already lie in the order of the clock.
  const Column none;
  const Column& clock = residuals.value.size() == series.size() ? series.clock : none;
  const bool folds = is_even(series) && (clock == clock.round()).all();
  const int rows = folds ? common_cycle(periods, count_of(residuals.value) / 2) : 0;
  if (rows == 0) return std::nullopt;
  Fold fold(residuals, rows, clock);
  if (!fold.pays()) return std::nullopt;
  double rise = kInfinity;
  for (int round = 0; round < sweeps && rise > kLeastStepRise; ++round) {
    rise = 0;
    for (Cycle* cycle : cycles) {
      // The days of a week fold further.
      const std::optional<double> own =
          cycles.size() > 1 ? fit_folded({cycle}, 1, series, fold.folded(), monitor) : std::nullopt;
      rise += own ? *own : sweep(*cycle, series, fold.folded(), true, monitor);
    }
  }
  fold.unfold(residuals);
  return rise;
}

void Waves::charge_search(Cycle& cycle, const Series& series, Residuals& residuals) {
  const double gain = cycle.gain();
  // The frequency must be named as finely as the data fix it.
  cycle.search_cost = search_cost(cycle.period, span_of(series)) + std::log1p(gain) / 2;
  if (gain > cycle.search_cost) return;
  cycle.search_cost = 0;
  residuals.value += filtered(sum_of(cycle.harmonics, series), residuals);
  for (Harmonic& harmonic : cycle.harmonics) harmonic = {cycle.period, harmonic.harmonic, 0};
}

void Waves::fit(const Series& series, Residuals& residuals, Monitor& monitor) {
  rows_ = static_cast<double>((residuals.precision > 0).count());
  // The residuals are smaller than the noise by what the waves have already taken.
  freedom_ = std::max(1 - 2 * count_of(kept()) / std::max(rows_, 1.0), 0.1);
  std::vector<Cycle*> all;
  for (Cycle& cycle : cycles_) all.push_back(&cycle);
  if (all.size() < 2 || !fit_folded(all, kMostSweeps, series, residuals, monitor)) {
    for (Cycle* cycle : all) {
      if (!fit_folded({cycle}, kMostSweeps, series, residuals, monitor)) {
        sweep(*cycle, series, residuals, false, monitor);
      }
    }
  }
  for (Cycle& cycle : cycles_) {
    if (cycle.found) charge_search(cycle, series, residuals);
  }
}

// One Gauss-Newton step in the frequency, about the middle of the series, where it leaves the
// amplitudes as they are.
void Waves::tune(const Series& series, Residuals& residuals) {
  const double span = span_of(series) - 1;
  for (Cycle& cycle : cycles_) {
    if (cycle.search_cost == 0) continue;
    std::vector<Harmonic> turned = cycle.harmonics;
    for (Harmonic& wave : turned) wave.amplitude *= std::complex(0.0, 2 * kPi * wave.harmonic);
    const Column slope = filtered(sum_of(turned, series) * series.time * span, residuals);
    const double information = (residuals.precision * slope.square()).sum();
    if (!(information > 0)) continue;
    const double step = (residuals.precision * slope * residuals.value).sum() / information;
    // Beyond a quarter of a cycle over the series, the step is no guide.
    double period = 1 / (1 / cycle.period + std::clamp(step, -0.25 / span, 0.25 / span));
    const double from_whole = 1 / period - 1 / std::round(period);
    if (square(from_whole) * information < square(kErrorsToWhole)) period = std::round(period);
    if (period == cycle.period || period < 2) continue;
    const Column before = sum_of(cycle.harmonics, series);
    for (Harmonic& wave : cycle.harmonics) {
      const double drift = wave.frequency() - wave.harmonic / period;
      wave.amplitude *= std::polar(1.0, kPi * drift * span);
      wave.period = period;
    }
    cycle.period = period;
    residuals.value -= filtered(sum_of(cycle.harmonics, series) - before, residuals);
  }
}

Column Waves::sum(const Series& series) const {
  Column sum = Column::Zero(series.size());
  for (const Cycle& cycle : cycles_) sum += sum_of(cycle.harmonics, series);
  return sum;
}

double Waves::cost() const {
  double sum = 0;
  for (const Cycle& cycle : cycles_) sum += cycle.search_cost;
  for (const Harmonic& harmonic : kept()) sum += harmonic.cost;
  return sum;
}

std::vector<Harmonic> Waves::kept() const {
  std::vector<Harmonic> kept;
  for (const Cycle& cycle : cycles_) {
    std::copy_if(cycle.harmonics.begin(), cycle.harmonics.end(), std::back_inserter(kept),
                 [](const Harmonic& harmonic) { return harmonic.cost > 0; });
  }
  return kept;
}

std::vector<double> Waves::periods() const {
  std::vector<double> periods;
  for (const Harmonic& wave : kept()) {
    if (periods.empty() || periods.back() != wave.period) periods.push_back(wave.period);
  }
  return periods;
}

std::vector<double> Waves::tried() const {
  std::vector<double> periods(cycles_.size());
  std::transform(cycles_.begin(), cycles_.end(), periods.begin(),
                 [](const Cycle& cycle) { return cycle.period; });
  return periods;
}

Record Waves::describe() const {
  const std::vector<Harmonic> waves = kept();
  return Record::of(
      {{"period", Record::each(waves, [](const Harmonic& wave) { return wave.period; })},
       {"frequency", Record::each(waves, [](const Harmonic& wave) { return wave.frequency(); })},
       {"cosine", Record::each(waves, [](const Harmonic& wave) { return wave.amplitude.real(); })},
       {"sine", Record::each(waves, [](const Harmonic& wave) { return -wave.amplitude.imag(); })},
       {"variance", Record::each(waves, [](const Harmonic& wave) { return wave.variance; })}});
}

void name_periods(const std::vector<double>& periods, Record& terms) {
  const Column& named = terms["season"].numbers();
  std::vector<double> all(named.data(), named.data() + named.size());
  all.insert(all.end(), periods.begin(), periods.end());
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  terms["season"] = all;
}

}  // namespace vsbt
