// Under mixture noise, how often a regime falls into each mode. At even odds it is as often as the
// whole series does; otherwise any shares are equally likely.
#ifndef VSBT_REGIMES_REGRESSION_MODE_SHARES_H_
#define VSBT_REGIMES_REGRESSION_MODE_SHARES_H_

#include "regimes/family.h"
#include "regimes/regression/design.h"

namespace vsbt {

class ModeShares {
 public:
  // The shares move the level, so they may differ only if it may.
  ModeShares(const Design& design, bool may_differ);

  int modes() const { return count_of(log_usual_); }
  // Over that under the usual shares, which the rows have paid for already.
  double evidence(const Column& counts) const;
  // The posterior mean.
  Column shares(const Column& counts) const;
  // What a row of each mode gains by it.
  Column log_density(const Column& shares) const { return shares.log() - log_usual_; }

  // Adds the mean offset of modes with these `means`, on each side of a change.
  void add_to_level(Contrast& level, const Column& before, const Column& after,
                    const Column& means) const;

 private:
  double log_odds_of_own(const Column& counts) const;

  Column log_usual_;
  bool may_differ_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_MODE_SHARES_H_
