// A seasonal pattern that all regimes share: a sum of waves, taken off the series before the
// regimes see it. Sharing it means that a new regime does not have to learn the season again.
#ifndef VSBT_BACKGROUND_SEASON_SEASON_H_
#define VSBT_BACKGROUND_SEASON_SEASON_H_

#include <complex>

#include "background/part.h"

namespace vsbt {

// The wave Re(amplitude exp(2 pi i t harmonic / period)) at row t.
struct Harmonic {
  double period;
  int harmonic;
  std::complex<double> amplitude;
  double variance = 0;  // Of the wave's estimate, on average over time.
  double cost = 0;      // The Occam factor of the amplitude, in log evidence. 0 if it is dropped.

  double frequency() const { return harmonic / period; }
};

class Season final : public Part {
 public:
  // A first estimate, from the series less its running mean. It keeps every harmonic.
  Season(const Series& series, const std::vector<double>& periods, bool keep_fundamentals,
         Monitor& monitor);

  Column offset(const Series& series) const override;
  double cost() const override;
  // Drops the waves that the evidence does not favour.
  SharedPart refit(const Series& series, Residuals& residuals, Monitor& monitor) const override;
  void name(Record& terms) const override;
  void describe(const Series& series, Record& report) const override;

  std::vector<Harmonic> kept() const;

 private:
  using Stretch = Residuals::Stretch;

  // One pass over the harmonics, each by weighted least squares on what the others leave.
  void sweep(const std::vector<Stretch>& stretches, const Column& weight, Column& residual,
             bool select, Monitor& monitor);

  std::vector<Harmonic> harmonics_;
  bool keep_fundamentals_ = false;
};

// The cosine and the sine of each frequency, as columns.
Matrix wave_columns(const std::vector<double>& frequencies, int rows);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_SEASON_H_
