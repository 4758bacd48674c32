// The cosine and sine of one frequency, a block of rows at a time, with no call for each row.
#ifndef VSBT_BACKGROUND_SEASON_WAVE_H_
#define VSBT_BACKGROUND_SEASON_WAVE_H_

#include <complex>

#include "base/numerics.h"

namespace vsbt {

class Wave {
 public:
  static constexpr int kBlock = 256;

  explicit Wave(double frequency) : frequency_(frequency) {
    const std::complex<double> step = at(1);
    std::complex<double> now = 1;
    for (int t = 0; t < kBlock; ++t, now *= step) {
      cosine_[t] = now.real();
      sine_[t] = now.imag();
    }
  }

  std::complex<double> at(double t) const {
    return std::polar(1.0, 2 * kPi * std::fmod(frequency_ * t, 1.0));
  }

  // The factor by which the filters of `Residuals` turn this wave into its residuals.
  std::complex<double> response(const Vector& ar, double smoothing, double slope_smoothing) const {
    std::complex<double> factor = 1;
    for (int lag = 1; lag <= ar.size(); ++lag) factor -= ar[lag - 1] * at(-lag);
    if (smoothing == 0) return factor;
    const std::complex<double> difference = 1.0 - at(-1);
    return factor * difference / (difference + at(-1) * (smoothing + slope_smoothing / difference));
  }

  // Re(start exp(2 pi i frequency t)) for t from 0, for at most kBlock rows.
  auto block(std::complex<double> start, int length) const {
    return start.real() * cosine_.head(length) - start.imag() * sine_.head(length);
  }

  // Adds Re(amplitude exp(2 pi i frequency t)) to rows [begin, end) of `out`.
  void add(std::complex<double> amplitude, int begin, int end, Eigen::Ref<Column> out) const {
    for (int t = begin; t < end; t += kBlock) {
      const int length = std::min(kBlock, end - t);
      out.segment(t, length) += block(amplitude * at(t), length);
    }
  }

 private:
  double frequency_;
  Eigen::Array<double, kBlock, 1> cosine_;
  Eigen::Array<double, kBlock, 1> sine_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_WAVE_H_
