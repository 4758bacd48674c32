// Sums of waves at the harmonics of some periods, each kept if the evidence favours it.
#ifndef VSBT_BACKGROUND_SEASON_WAVES_H_
#define VSBT_BACKGROUND_SEASON_WAVES_H_

#include <complex>
#include <optional>

#include "background/part.h"

namespace vsbt {

// The wave Re(amplitude exp(2 pi i t harmonic / period)) at position t.
struct Harmonic {
  double period;
  int harmonic;
  std::complex<double> amplitude;
  double variance = 0;  // Of the wave's estimate, on average over time.
  double cost = 0;      // The Occam factor of the amplitude, in log evidence. 0 if it is dropped.
  double gain = 0;      // In log likelihood.

  double frequency() const { return harmonic / period; }
};

struct Periods {
  std::vector<double> all() const;

  std::vector<double> given;  // By the calendar or the user.
  std::vector<double> found;  // In the data. They pay for the search, and are tuned by each fit.
};

// How many harmonics of a period are tried.
int harmonics_of(double period);

// What it costs to pick this period out of all that `span` steps could show, under a prior that is
// flat in its logarithm.
double search_cost(double period, double span);

// The standard error of the frequency of a wave that gains this much log likelihood.
inline double frequency_error(double gain, double span) {
  return std::sqrt(6 / gain) / (2 * kPi * span);
}

class Waves {
 public:
  // They start at 0.
  Waves(const Series& series, const Periods& periods, bool keep_fundamentals);

  // Weighted least squares, each wave on what the others leave. Updates `residuals`.
  void fit(const Series& series, Residuals& residuals, Monitor& monitor);
  // Moves the periods that were found to where `residuals` put them, or to a whole number nearby.
  void tune(const Series& series, Residuals& residuals);

  Column sum(const Series& series) const;
  double cost() const;
  std::vector<Harmonic> kept() const;
  // Those with a wave that is kept, shortest first.
  std::vector<double> periods() const;
  // The same, with those that have none.
  std::vector<double> tried() const;
  Record describe() const;

 private:
  struct Cycle {
    double gain() const;

    double period;
    bool found;
    std::vector<Harmonic> harmonics;
    double search_cost = 0;
  };

  // Returns the rise in log likelihood.
  double sweep(Cycle& cycle, const Series& series, Residuals& residuals, bool folded,
               Monitor& monitor) const;
  // That of the last sweep. Nothing if the rows do not fold.
  std::optional<double> fit_folded(const std::vector<Cycle*>& cycles, int sweeps,
                                   const Series& series, Residuals& residuals,
                                   Monitor& monitor) const;
  static void charge_search(Cycle& cycle, const Series& series, Residuals& residuals);

  std::vector<Cycle> cycles_;
  bool keep_fundamentals_;
  double rows_ = 0;     // That the last fit scored.
  double freedom_ = 1;  // The share of them that the waves leave to the noise.
};

// Adds periods to those that `terms` names as the season.
void name_periods(const std::vector<double>& periods, Record& terms);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_WAVES_H_
