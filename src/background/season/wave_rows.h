// One wave as the residuals of a regression see it.
#ifndef VSBT_BACKGROUND_SEASON_WAVE_ROWS_H_
#define VSBT_BACKGROUND_SEASON_WAVE_ROWS_H_

#include "background/part.h"
#include "background/season/wave.h"

namespace vsbt {

// The normal equations for the real and the imaginary part of an amplitude.
struct Projection {
  // At two rows a cycle the sine vanishes, as it may for all the rows that gaps leave.
  int rank() const { return cc * ss - cs * cs > 1e-9 * square(cc + ss) ? 2 : 1; }
  std::complex<double> solve() const;
  // The weighted sum of squares of the wave.
  double explained(std::complex<double> amplitude) const;

  double cc = 0;
  double cs = 0;
  double ss = 0;
  double cr = 0;
  double sr = 0;
};

// At even times, and among the rows of a `Fold`, a filter only scales and shifts a wave. Otherwise
// it is run over the rows.
class WaveRows {
 public:
  WaveRows(double frequency, const Series& series, const Residuals& residuals, bool folded);

  Projection project(const Residuals& residuals) const;
  void subtract(std::complex<double> amplitude, Residuals& residuals) const;

 private:
  Wave wave_;
  Column cosine_;  // Filtered. Empty at even times.
  Column sine_;
};

// Adds the wave itself to the first rows of the series, as many as `out` holds.
void add_wave(double frequency, std::complex<double> amplitude, const Series& series,
              Eigen::Ref<Column> out);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_WAVE_ROWS_H_
