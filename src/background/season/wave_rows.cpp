#include "background/season/wave_rows.h"

#include "background/season/phases.h"

namespace vsbt {
namespace {

// In one pass, two rows at a time.
inline Projection project_rows(const double* cosine, const double* sine, const Residuals& residuals,
                               int begin, int length) {
  using Pair = Eigen::Array2d;
  const double* weights = residuals.precision.data() + begin;
  const double* values = residuals.value.data() + begin;
  Pair cc = Pair::Zero();
  Pair cs = cc;
  Pair ss = cc;
  Pair cr = cc;
  Pair sr = cc;
  const auto add = [&](const Pair& c, const Pair& s, const Pair& weight, const Pair& value) {
    const Pair weighted_cosine = weight * c;
    const Pair weighted_sine = weight * s;
    cc += weighted_cosine * c;
    cs += weighted_cosine * s;
    ss += weighted_sine * s;
    cr += weighted_cosine * value;
    sr += weighted_sine * value;
  };
  int i = 0;
  for (; i + 1 < length; i += 2)
    add(Pair::Map(cosine + i), Pair::Map(sine + i), Pair::Map(weights + i), Pair::Map(values + i));
  if (i < length) add({cosine[i], 0}, {sine[i], 0}, {weights[i], 0}, {values[i], 0});
  return {cc.sum(), cs.sum(), ss.sum(), cr.sum(), sr.sum()};
}

// Adds what `own` becomes if its wave starts at `start`: the columns a c - b s and -b c - a s.
void add_turned(const Projection& own, std::complex<double> start, Projection& sums) {
  const double a = start.real();
  const double b = start.imag();
  sums.cc += a * a * own.cc - 2 * a * b * own.cs + b * b * own.ss;
  sums.cs += a * b * (own.ss - own.cc) + (b * b - a * a) * own.cs;
  sums.ss += b * b * own.cc + 2 * a * b * own.cs + a * a * own.ss;
  sums.cr += a * own.cr - b * own.sr;
  sums.sr -= b * own.cr + a * own.sr;
}

}  // namespace

std::complex<double> Projection::solve() const {
  if (cc + ss <= 0) return 0;
  if (rank() == 1) return {cr / (cc + ss), sr / (cc + ss)};
  return std::complex<double>(ss * cr - cs * sr, cc * sr - cs * cr) / (cc * ss - cs * cs);
}

double Projection::explained(std::complex<double> amplitude) const {
  return cc * square(amplitude.real()) + 2 * cs * amplitude.real() * amplitude.imag() +
         ss * square(amplitude.imag());
}

WaveRows::WaveRows(double frequency, const Series& series, const Residuals& residuals, bool folded)
    : wave_(frequency) {
  if (folded || is_in_step(series)) return;
  cosine_ = sine_ = Column(series.size());
  for (int t = 0; t < series.size(); ++t) {
    const std::complex<double> turn = wave_.next_at(series.clock_at(t));
    cosine_[t] = turn.real();
    sine_[t] = -turn.imag();
  }
  cosine_ = filtered(cosine_, residuals);
  sine_ = filtered(sine_, residuals);
}

Projection WaveRows::project(const Residuals& residuals) const {
  if (cosine_.size() > 0)
    return project_rows(cosine_.data(), sine_.data(), residuals, 0, count_of(cosine_));
  Projection sums;
  for (const Residuals::Stretch& stretch : residuals.stretches) {
    const std::complex<double> response =
        wave_.response(stretch.ar, residuals.smoothing, residuals.slope_smoothing);
    for (int t = stretch.begin; t < stretch.end; t += Wave::kBlock) {
      const int length = std::min(Wave::kBlock, stretch.end - t);
      add_turned(project_rows(wave_.cosine().data(), wave_.sine().data(), residuals, t, length),
                 Wave::times(response, wave_.next_at(t)), sums);
    }
  }
  return sums;
}

void WaveRows::subtract(std::complex<double> amplitude, Residuals& residuals) const {
  if (cosine_.size() > 0) {
    residuals.value -= amplitude.real() * cosine_ + amplitude.imag() * sine_;
    return;
  }
  for (const Residuals::Stretch& stretch : residuals.stretches) {
    wave_.add(
        -amplitude * wave_.response(stretch.ar, residuals.smoothing, residuals.slope_smoothing),
        stretch.begin, stretch.end, residuals.value);
  }
}

void add_wave(double frequency, std::complex<double> amplitude, const Series& series,
              Eigen::Ref<Column> out) {
  const Wave wave(frequency);
  if (is_in_step(series)) {
    wave.add(amplitude, 0, count_of(out), out);
    return;
  }
  for (int t = 0; t < out.size(); ++t)
    out[t] += Wave::times(amplitude, wave.next_at(series.clock_at(t))).real();
}

}  // namespace vsbt
