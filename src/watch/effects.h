// What the regressors add to a column, and what the fit's season turns out to miss. Each
// coefficient is a `Level` of its own, which is learnt slowly and never for good.
#ifndef VSBT_WATCH_EFFECTS_H_
#define VSBT_WATCH_EFFECTS_H_

#include "watch/archive.h"
#include "watch/plan.h"

namespace vsbt {

class OutsideEffects {
 public:
  explicit OutsideEffects(const ColumnPlan& plan)
      : plan_(&plan),
        means_(plan.effects),
        variances_(plan.effect_variances),
        past_(Column::Zero(count_of(plan.fading))) {}

  // For effects that are allowed for already, and need only be corrected.
  static OutsideEffects corrections(const ColumnPlan& plan) {
    OutsideEffects effects(plan);
    effects.means_.setZero();
    effects.past_.resize(0);
    return effects;
  }

  // Goes on to a row with these terms, and returns their effect.
  double advance(const Column& terms) {
    const double effect = (terms * means_).sum() + (plan_->fading.head(past_.size()) * past_).sum();
    push_newest(past_, effect);
    return effect;
  }
  double variance(const Column& terms) const { return (terms.square() * variances_).sum(); }
  // `reading` is the row beside all else that is in doubt.
  void learn(const Column& terms, const LinkReading& reading) {
    const double precision = 1 / (variance(terms) + reading.variance);
    means_ += variances_ * terms * (precision * reading.error);
    variances_ *= 1 + 1 / kWatchMemory - variances_ * terms.square() * precision;
    variances_ = variances_.min(plan_->effect_variances);
  }
  void keep(Archive& archive) { archive(means_, variances_, past_); }

 private:
  const ColumnPlan* plan_;
  Column means_;
  Column variances_;
  Column past_;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_EFFECTS_H_
