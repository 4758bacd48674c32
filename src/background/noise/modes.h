// Mixture noise: each row falls at random into one of a few modes, each with its own offset and
// spread. Given the probability of each, that is an offset and a weight for the row. How often each
// mode comes is up to the regime: see mode_shares.h.
#ifndef VSBT_BACKGROUND_NOISE_MODES_H_
#define VSBT_BACKGROUND_NOISE_MODES_H_

#include "background/part.h"

namespace vsbt {

class Modes final : public Part {
 public:
  // No distinct modes, where the user asked for a mixture.
  Modes() = default;
  // From each row's nearest centre.
  Modes(const Series& series, const Residuals& residuals, const Column& centres);

  Column offset(const Series& /*series*/) const override { return offset_; }
  Column weight(const Series& /*series*/) const override { return weight_; }
  bool is_noise() const override { return true; }
  void annotate(Series& series) const override {
    series.modes = chances_;
    series.mode_offset_variance = offset_variance_;
  }
  double cost() const override { return cost_; }
  SharedPart refit(const Series& series, Residuals& residuals, Monitor& monitor) const override;
  void name(Record& terms) const override;
  void describe(const Series& series, Record& report) const override;

  // They average 0 over the series.
  const Column& means() const { return means_; }

 private:
  // The two steps of EM, on residuals that still hold their modes.
  void update_modes(const Residuals& residuals);
  void update_chances(const Residuals& residuals);
  void update_rows(const Series& series, const Residuals& residuals);

  Column means_;
  Column variances_;  // In units of a regime's noise.
  Column shares_;
  Matrix chances_;
  Column offset_;
  Column weight_;
  Column offset_variance_;
  double cost_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_MODES_H_
