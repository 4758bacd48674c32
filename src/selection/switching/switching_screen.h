// When a chain is worth fitting, and when one that was not asked for may stand.
//
// With enough regimes a chain follows any series a little better than other models do: a skewed
// noise, a cycle's shape, a smooth drift. Its switches are then only its way of doing so. So it is
// offered as an account of regimes that take turns only if it is one.
#ifndef VSBT_SELECTION_SWITCHING_SWITCHING_SCREEN_H_
#define VSBT_SELECTION_SWITCHING_SWITCHING_SCREEN_H_

#include "switching/splits.h"

namespace vsbt {

// More are no longer a few, and are asked for by number.
constexpr int kMostChosenRegimes = 6;

// Whether the settings allow a chain.
bool may_switch(const Settings& settings);

bool regimes_return(const Partition& partition);

// Whether a chain was asked for, or a few regimes hold nearly all the rows. In a long series it
// must also have something to add: if every spell is plain, the search has found them all.
bool could_be_turns(const Partition& partition);

// Whether a chain was asked for, or the partition shows signs of switches that it lacks.
// It takes more to say so where the search that follows `is_dear`.
bool may_miss_switches(const Partition& partition, const Covariates& covariates,
                       bool is_dear = false);

// Whether it owes little to each of its cuts, if it has any. Its lags may then stand for turns.
bool has_faint_cuts(const Partition& partition);

// Whether it is so far from fitting that more terms would not make a chain fit. One that was asked
// for gets them anyway.
bool is_past_chains(const Partition& partition);

// Whether its lags carry the baseline in most rows, which leaves no state to come back to.
bool mostly_drifts(const Partition& partition);

// How clear a chain's regimes are. Each is all that the one before it is.
enum class Clarity {
  kHopeless,
  kBlurred,  // It may yet get to be clear.
  kClear,
  kDistinct  // So much so that lags may leave it clear.
};

Clarity clarity_of(const MarkovFit& fit);

// Whether all the regimes of a path come back, and no switch leaves those before it for good.
bool take_turns(const Segments& path, int regimes);

// Whether the path leaves nothing but noise, if its regimes have these statistics. A change in how
// they take turns is more than a chain can say, and is told as a change of pattern.
bool explains_series(Partition path, const std::vector<Statistics>& pools);

}  // namespace vsbt

#endif  // VSBT_SELECTION_SWITCHING_SWITCHING_SCREEN_H_
