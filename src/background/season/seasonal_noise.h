// Noise whose size follows the season: the logarithm of its variance is a sum of waves.
#ifndef VSBT_BACKGROUND_SEASON_SEASONAL_NOISE_H_
#define VSBT_BACKGROUND_SEASON_SEASONAL_NOISE_H_

#include "background/season/waves.h"

namespace vsbt {

class SeasonalNoise final : public Part {
 public:
  // It is flat until it is refitted.
  SeasonalNoise(const Series& series, const Periods& periods);

  Column weight(const Series& series) const override;
  bool is_seasonal() const override { return true; }
  double cost() const override { return waves_.cost(); }
  SharedPart refit(const Series& series, Residuals& residuals, Monitor& monitor) const override;
  void name(Record& terms) const override;
  void describe(const Series& series, Record& report) const override;

 private:
  Waves waves_;
  double span_;
};

// Each row's squared residual over its variance, as a fit of that variance should see it: with the
// floor of the series, and a mean of 1. `weight` is the factor that is being fitted.
Column relative_squares(const Series& series, const Residuals& residuals, const Column& weight);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_SEASONAL_NOISE_H_
