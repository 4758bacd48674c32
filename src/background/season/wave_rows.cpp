#include "background/season/wave_rows.h"

#include "background/season/phases.h"

namespace vsbt {
namespace {

template <typename Cosine, typename Sine>
void add_rows(const Cosine& cosine, const Sine& sine, const Residuals& residuals, int begin,
              Projection& sums) {
  const auto weight = residuals.precision.segment(begin, cosine.size());
  const auto value = residuals.value.segment(begin, cosine.size());
  sums.cc += (weight * cosine.square()).sum();
  sums.cs += (weight * cosine * sine).sum();
  sums.ss += (weight * sine.square()).sum();
  sums.cr += (weight * cosine * value).sum();
  sums.sr += (weight * sine * value).sum();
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

WaveRows::WaveRows(double frequency, const Series& series, const Residuals& residuals)
    : wave_(frequency) {
  if (is_even(series)) return;
  cosine_ = sine_ = Column(series.size());
  for (int t = 0; t < series.size(); ++t) {
    const std::complex<double> turn = wave_.at(series.position[t]);
    cosine_[t] = turn.real();
    sine_[t] = -turn.imag();
  }
  cosine_ = filtered(cosine_, residuals);
  sine_ = filtered(sine_, residuals);
}

Projection WaveRows::project(const Residuals& residuals) const {
  Projection sums;
  if (cosine_.size() > 0) {
    add_rows(cosine_, sine_, residuals, 0, sums);
    return sums;
  }
  Eigen::Array<double, Eigen::Dynamic, 1, 0, Wave::kBlock> cosine;
  Eigen::Array<double, Eigen::Dynamic, 1, 0, Wave::kBlock> sine;
  for (const Residuals::Stretch& stretch : residuals.stretches) {
    const std::complex<double> response =
        wave_.response(stretch.ar, residuals.smoothing, residuals.slope_smoothing);
    for (int t = stretch.begin; t < stretch.end; t += Wave::kBlock) {
      const int length = std::min(Wave::kBlock, stretch.end - t);
      const std::complex<double> start = response * wave_.at(t);
      cosine = wave_.block(start, length);
      sine = wave_.block(start * std::complex<double>(0, 1), length);
      add_rows(cosine, sine, residuals, t, sums);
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
  if (is_even(series)) {
    wave.add(amplitude, 0, count_of(out), out);
    return;
  }
  for (int t = 0; t < out.size(); ++t) out[t] += (amplitude * wave.at(series.position[t])).real();
}

}  // namespace vsbt
