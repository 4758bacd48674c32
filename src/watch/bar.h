// The evidence that an alarm needs. While nothing changes, the evidence less the number of rows is
// a martingale, so the bar sets the mean number of rows between false alarms. That
// holds only if the model does, so the bar also follows the alarms that later rows did not bear
// out.
#ifndef VSBT_WATCH_BAR_H_
#define VSBT_WATCH_BAR_H_

#include "base/numerics.h"
#include "watch/archive.h"

namespace vsbt {

class Bar {
 public:
  explicit Bar(double arl) : arl_(arl) {}

  double height() const { return kShare * arl_ * std::exp(caution_); }
  // Each change raises the bar by a factor of e until it is borne out, and each `arl` rows lower it
  // by as much. So it rests where they are as rare as was asked.
  void note_change() { caution_ += 1; }
  void note_row() { caution_ = std::max(caution_ - 1 / arl_, 0.0); }
  // `support` is the log likelihood ratio that later rows give the last change.
  bool bears_out(double support) {
    if (support < kSupport * std::log(arl_)) return false;
    caution_ = std::max(caution_ - 1, 0.0);
    return true;
  }
  void keep(Archive& archive) { archive(caution_); }

 private:
  // The evidence overshoots the bar, and the normal track allows for more than is needed. With
  // this
  // share false alarms are still no more frequent than asked under heavy tails or skew.
  static constexpr double kShare = 0.45;
  // What misled the model into an alarm may well give as much evidence again, but seldom twice as
  // much.
  static constexpr double kSupport = 2;

  double arl_;
  double caution_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_BAR_H_
