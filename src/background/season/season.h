// A seasonal pattern that all regimes share: a sum of waves, taken off the series before the
// regimes see it. Sharing it means that a new regime does not have to learn the season again.
#ifndef VSBT_BACKGROUND_SEASON_SEASON_H_
#define VSBT_BACKGROUND_SEASON_SEASON_H_

#include "background/season/regressor_cycles.h"

namespace vsbt {

class Season final : public Part {
 public:
  // A first estimate, from the series less its running mean.
  Season(const Series& series, const Periods& periods, bool keep_fundamentals, Monitor& monitor);
  Season(const Series& series, const std::vector<double>& periods, bool keep_fundamentals,
         Monitor& monitor)
      : Season(series, Periods{periods, {}}, keep_fundamentals, monitor) {}

  Column offset(const Series& series) const override { return waves_.sum(series); }
  bool is_seasonal() const override { return true; }
  double cost() const override { return waves_.cost(); }
  // Drops the waves that the evidence does not favour. Where regressors have a season too, it
  // counts on the regression to move their slopes to suit the new waves.
  SharedPart refit(const Series& series, Residuals& residuals, Monitor& monitor) const override;
  void name(Record& terms) const override { name_periods(waves_.periods(), terms); }
  void describe(const Series& series, Record& report) const override;

  std::vector<Harmonic> kept() const { return waves_.kept(); }
  const Waves& waves() const { return waves_; }

 private:
  Waves waves_;
  std::shared_ptr<const RegressorCycles> regressors_;  // Null until a refit has regressors.
};

// The cosine and the sine of each frequency, as columns.
Matrix wave_columns(const std::vector<double>& frequencies, const Series& series);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_SEASON_H_
