#include "background/season/season.h"

#include "background/season/period_guess.h"
#include "background/season/wave.h"

namespace vsbt {
namespace {

// Enough for any pattern of half-hours in a day, or of hours in a week's working days.
constexpr int kMostHarmonics = 28;

// In deviations: the first pass ignores only wild values, since a sharp season looks wild too.
constexpr std::array<double, 3> kOutlierWidths{20, 3, 3};

std::vector<Harmonic> list_harmonics(std::vector<double> periods, int rows) {
  std::sort(periods.begin(), periods.end());
  std::vector<Harmonic> harmonics;
  for (const double period : periods) {
    for (int k = 1; k <= kMostHarmonics && 2 * k <= period; ++k) {
      // Frequencies that drift apart by less than half a cycle over the series are one.
      const auto same = [&](const Harmonic& other) {
        return std::abs(other.frequency() - k / period) * rows < 0.5;
      };
      if (std::none_of(harmonics.begin(), harmonics.end(), same)) {
        harmonics.push_back({period, k, 0});
      }
    }
  }
  return harmonics;
}

// The normal equations for the real and the imaginary part of an amplitude.
struct Projection {
  double cc = 0;
  double cs = 0;
  double ss = 0;
  double cr = 0;
  double sr = 0;

  // At two rows a cycle the sine vanishes, as it may for all the rows that gaps leave.
  int rank() const { return cc * ss - cs * cs > 1e-9 * square(cc + ss) ? 2 : 1; }

  std::complex<double> solve() const {
    if (cc + ss <= 0) return 0;
    if (rank() == 1) return {cr / (cc + ss), sr / (cc + ss)};
    return std::complex<double>(ss * cr - cs * sr, cc * sr - cs * cr) / (cc * ss - cs * cs);
  }

  double explained(std::complex<double> amplitude) const {
    return cc * square(amplitude.real()) + 2 * cs * amplitude.real() * amplitude.imag() +
           ss * square(amplitude.imag());
  }

  void add(const Wave& wave, std::complex<double> response, int begin, int end,
           const Column& weight, const Column& residual) {
    Eigen::Array<double, Eigen::Dynamic, 1, 0, Wave::kBlock> cosine;
    Eigen::Array<double, Eigen::Dynamic, 1, 0, Wave::kBlock> sine;
    for (int t = begin; t < end; t += Wave::kBlock) {
      const int length = std::min(Wave::kBlock, end - t);
      const std::complex<double> start = response * wave.at(t);
      cosine = wave.block(start, length);
      sine = wave.block(start * std::complex<double>(0, 1), length);
      const auto w = weight.segment(t, length);
      cc += (w * cosine.square()).sum();
      cs += (w * cosine * sine).sum();
      ss += (w * sine.square()).sum();
      cr += (w * cosine * residual.segment(t, length)).sum();
      sr += (w * sine * residual.segment(t, length)).sum();
    }
  }
};

}  // namespace

Season::Season(const Series& series, const std::vector<double>& periods, bool keep_fundamentals,
               Monitor& monitor)
    : harmonics_(list_harmonics(periods, series.size())), keep_fundamentals_(keep_fundamentals) {
  const int rows = series.size();
  const Column present = series.complete() ? Column::Ones(rows) : series.usable;
  const int width = std::min(static_cast<int>(std::lround(harmonics_.back().period)), rows);
  Column residual = less_running_mean(series.value, present, width);
  for (const double outlier : kOutlierWidths) {
    const double variance = robust_variance(residual, present);
    const Column weight = present / (variance + residual.square() / square(outlier));
    sweep({{0, rows, Vector()}}, weight, residual, false, monitor);
  }
}

void Season::sweep(const std::vector<Stretch>& stretches, const Column& weight, Column& residual,
                   bool select, Monitor& monitor) {
  const double rows = static_cast<double>((weight > 0).count());
  // The residuals are smaller than the noise by what the waves have already taken.
  const double freedom = std::max(1 - 2 * count_of(kept()) / std::max(rows, 1.0), 0.1);
  for (Harmonic& harmonic : harmonics_) {
    const Wave wave(harmonic.frequency());
    Projection projection;
    for (const Stretch& stretch : stretches) {
      projection.add(wave, wave.response(stretch.ar), stretch.begin, stretch.end, weight, residual);
    }
    std::complex<double> amplitude = harmonic.amplitude + projection.solve();
    // A prior with one row's information, widened as a Cauchy prior is by a large estimate.
    const double explained = freedom * projection.explained(amplitude);
    harmonic.cost = projection.rank() * std::log(2 + rows + explained) / 2;
    harmonic.variance =
        projection.rank() / std::max(freedom * (projection.cc + projection.ss), 1e-9);
    const bool demanded = keep_fundamentals_ && harmonic.harmonic == 1;
    if (select && !demanded && explained / 2 <= harmonic.cost) {
      amplitude = 0;
      harmonic.cost = 0;
    }
    monitor.tick(10 * residual.size());
    if (amplitude == harmonic.amplitude) continue;
    for (const Stretch& stretch : stretches) {
      wave.add((harmonic.amplitude - amplitude) * wave.response(stretch.ar), stretch.begin,
               stretch.end, residual);
    }
    harmonic.amplitude = amplitude;
  }
}

SharedPart Season::refit(const Series& /*series*/, Residuals& residuals, Monitor& monitor) const {
  auto season = std::make_shared<Season>(*this);
  season->sweep(residuals.stretches, residuals.precision, residuals.value, true, monitor);
  return season;
}

void Season::name(Record& terms) const {
  std::vector<double> periods;
  for (const Harmonic& wave : kept()) {
    if (periods.empty() || periods.back() != wave.period) periods.push_back(wave.period);
  }
  terms["season"] = periods;
}

void Season::describe(const Series& /*series*/, Record& report) const {
  const std::vector<Harmonic> waves = kept();
  Record& season = report["season"];
  season["period"] = Record::each(waves, [](const Harmonic& wave) { return wave.period; });
  season["frequency"] = Record::each(waves, [](const Harmonic& wave) { return wave.frequency(); });
  season["cosine"] =
      Record::each(waves, [](const Harmonic& wave) { return wave.amplitude.real(); });
  season["sine"] = Record::each(waves, [](const Harmonic& wave) { return -wave.amplitude.imag(); });
  season["variance"] = Record::each(waves, [](const Harmonic& wave) { return wave.variance; });
}

Column Season::offset(const Series& series) const {
  const int rows = series.size();
  Column sum = Column::Zero(rows);
  for (const Harmonic& harmonic : kept()) {
    Wave(harmonic.frequency()).add(harmonic.amplitude, 0, rows, sum);
  }
  return sum;
}

std::vector<Harmonic> Season::kept() const {
  std::vector<Harmonic> kept;
  std::copy_if(harmonics_.begin(), harmonics_.end(), std::back_inserter(kept),
               [](const Harmonic& harmonic) { return harmonic.cost > 0; });
  return kept;
}

double Season::cost() const {
  double sum = 0;
  for (const Harmonic& harmonic : harmonics_) sum += harmonic.cost;
  return sum;
}

Matrix wave_columns(const std::vector<double>& frequencies, int rows) {
  Eigen::ArrayXXd columns = Eigen::ArrayXXd::Zero(rows, 2 * count_of(frequencies));
  for (int j = 0; j < count_of(frequencies); ++j) {
    const Wave wave(frequencies[j]);
    wave.add({1, 0}, 0, rows, columns.col(2 * j));
    wave.add({0, -1}, 0, rows, columns.col(2 * j + 1));
  }
  return columns.matrix();
}

}  // namespace vsbt
