// The cosine and sine of one frequency, a block of rows at a time, with no call for each row.
#ifndef VSBT_BACKGROUND_SEASON_WAVE_H_
#define VSBT_BACKGROUND_SEASON_WAVE_H_

#include <complex>

#include "base/numerics.h"

namespace vsbt {

class Wave {
 public:
  static constexpr int kBlock = 256;
  using Table = Eigen::Array<double, kBlock, 1>;

  // Each half of the table is the part before it, turned.
  explicit Wave(double frequency) : frequency_(frequency) {
    cosine_[0] = 1;
    sine_[0] = 0;
    std::complex<double> turn = at(1);
    for (int half = 1; half < kBlock; half *= 2, turn *= turn) {
      cosine_.segment(half, half) =
          turn.real() * cosine_.head(half) - turn.imag() * sine_.head(half);
      sine_.segment(half, half) = turn.imag() * cosine_.head(half) + turn.real() * sine_.head(half);
    }
  }

  std::complex<double> at(double t) const {
    const double cycles = frequency_ * t;
    return std::polar(1.0, 2 * kPi * (cycles - std::floor(cycles)));
  }

  // The same, and quick for whole times that come in order.
  std::complex<double> next_at(double t) const {
    if (!(t >= origin_ && t < origin_ + kBlock)) {
      origin_ = t;
      at_origin_ = at(t);
    }
    const auto steps = static_cast<int>(t - origin_);
    return origin_ + steps == t ? times(at_origin_, {cosine_[steps], sine_[steps]}) : at(t);
  }

  // Without the library's care for infinities, which costs a call.
  static std::complex<double> times(std::complex<double> a, std::complex<double> b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  }

  // The factor by which the filters of `Residuals` turn this wave into its residuals.
  std::complex<double> response(const Vector& ar, double smoothing, double slope_smoothing) const {
    std::complex<double> factor = 1;
    for (int lag = 1; lag <= ar.size(); ++lag) factor -= ar[lag - 1] * behind(lag);
    if (smoothing == 0) return factor;
    const std::complex<double> difference = 1.0 - behind(1);
    return factor * difference /
           (difference + behind(1) * (smoothing + slope_smoothing / difference));
  }

  const Table& cosine() const { return cosine_; }
  const Table& sine() const { return sine_; }

  // Adds Re(amplitude exp(2 pi i frequency t)) to rows [begin, end) of `out`.
  void add(std::complex<double> amplitude, int begin, int end, Eigen::Ref<Column> out) const {
    for (int t = begin; t < end; t += kBlock) {
      const int length = std::min(kBlock, end - t);
      const std::complex<double> start = times(amplitude, next_at(t));
      out.segment(t, length) +=
          start.real() * cosine_.head(length) - start.imag() * sine_.head(length);
    }
  }

 private:
  std::complex<double> behind(int lag) const {
    return lag < kBlock ? std::complex(cosine_[lag], -sine_[lag]) : at(-lag);
  }

  double frequency_;
  Table cosine_;
  Table sine_;
  mutable double origin_ = 0;
  mutable std::complex<double> at_origin_ = 1;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_WAVE_H_
