// Makes the trend of a log rate a power of a straight line, such as linear growth: in place of the
// time t it has ln(1 + b t) / b. That is the time itself at b = 0, and in the middle of the series.
#ifndef VSBT_BACKGROUND_COUNT_BEND_H_
#define VSBT_BACKGROUND_COUNT_BEND_H_

#include "background/part.h"

namespace vsbt {

class Bend final : public Part {
 public:
  // `log_ratio` is that of the line's end to its start.
  Bend(double log_ratio, double cost) : bend_(2 * std::tanh(log_ratio / 2)), cost_(cost) {}

  // It comes after the parts that need the real time.
  void annotate(Series& series) const override {
    if (bend_ == 0) return;
    series.time = (bend_ * series.time).log1p() / bend_;
    series.position = (series.time - series.time[0]) * series.position_at(series.size() - 1);
  }
  double cost() const override { return cost_; }
  void name(Record& terms) const override { terms["power_law"] = true; }
  void describe(const Series& /*series*/, Record& report) const override { report["bend"] = bend_; }

 private:
  double bend_;
  double cost_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_BEND_H_
