// Every column less what its own past predicts, given the regimes. A regime is an intercept of
// these. An abrupt step also leaves a transient in them, which is all that it leaves in a column
// that wanders: such jumps are estimated at each cut and taken out.
#ifndef VSBT_BACKGROUND_JOINT_INNOVATIONS_H_
#define VSBT_BACKGROUND_JOINT_INNOVATIONS_H_

#include "background/joint/column_fit.h"
#include "background/joint/whitener.h"

namespace vsbt {

struct Jumps {
  int cut = 0;
  std::vector<Jump> estimates;  // For each channel, by itself.
  std::vector<Jump> sharpened;  // And given the channels that stayed.
  Column taken;                 // Their sizes where they were taken out, else 0.
  double cost = 0;
  Cells removed;  // From the informative channels, in the first rows after the cut.
};

struct Innovations {
  // With no regimes, for a first guess.
  Innovations(const Channels& channels, ColumnFits fits);
  Innovations(const Channels& channels, ColumnFits fits, const Segments& segments,
              Monitor& monitor);

  // The values less the means of their regimes.
  Cells residuals() const;
  // Those of the informative channels, without their spikes.
  Cells calm_residuals() const;
  // For such residuals of the informative channels.
  Whitener whitener(const Cells& residual, Monitor& monitor) const;

  const Channels& channels;
  ColumnFits fits;
  Segments segments;         // Between which the levels differ.
  JointRows rows;            // With a first guess of the weights of spikes.
  Cells precision;           // Without it.
  Cells means;               // Channels by regimes.
  std::vector<Jumps> jumps;  // For each cut.

 private:
  void filter_columns();
  void remove_jumps(Monitor& monitor);
  void update_means();
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_INNOVATIONS_H_
