// Steps in the size of the noise, where the user does not count them as changes. Left out of the
// model, the noisier stretches would be cut up for changes of level.
#ifndef VSBT_BACKGROUND_NOISE_NOISE_STEPS_H_
#define VSBT_BACKGROUND_NOISE_NOISE_STEPS_H_

#include <utility>

#include "background/part.h"

namespace vsbt {

class NoiseSteps final : public Part {
 public:
  // `sizes` are the relative variances of the rows.
  NoiseSteps(Column sizes, double cost) : sizes_(std::move(sizes)), cost_(cost) {}

  Column weight(const Series& /*series*/) const override { return sizes_.inverse(); }
  double cost() const override { return cost_; }
  void name(Record& terms) const override { terms["noise_steps"] = true; }
  void describe(const Series& /*series*/, Record& report) const override {
    report["rows"]["noise_size"] = sizes_;
  }

 private:
  Column sizes_;
  double cost_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_NOISE_NOISE_STEPS_H_
