// What is one column's own, and the same in all regimes: its season, slopes, lags and drift.
#ifndef VSBT_BACKGROUND_JOINT_COLUMN_FIT_H_
#define VSBT_BACKGROUND_JOINT_COLUMN_FIT_H_

#include "background/joint/channel.h"
#include "background/joint/column_filter.h"
#include "background/joint/dynamics.h"
#include "background/joint/spikes.h"

namespace vsbt {

struct ColumnFit {
  ColumnFilter filter(const Channel& channel) const {
    return {channel.weight, dynamics.smoothing, dynamics.lags.ar};
  }
  Column seasonal(const Channels& channels, const Channel& channel) const;
  // The values less the season, the regressors' part, the trend and the spikes.
  Column adjusted(const Channels& channels, const Channel& channel) const;
  double cost() const { return dynamics.cost + (season ? season->cost() : 0); }

  Dynamics dynamics;
  SharedPart season;
  std::vector<Spike> spikes;
};

using ColumnFits = std::vector<ColumnFit>;

// Columns that wander in `earlier`, which may be empty, go on wandering.
ColumnFits fit_columns(const Channels& channels, const Segments& segments, const Settings& settings,
                       const ColumnFits& earlier, Monitor& monitor);

// With the speeds and the orders of `pattern`.
ColumnFits refit_columns(const Channels& channels, const Segments& segments,
                         const Settings& settings, const ColumnFits& pattern, Monitor& monitor);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_COLUMN_FIT_H_
