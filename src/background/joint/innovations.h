// Every column less what its own past predicts, given the regimes. A regime is an intercept of
// these. An abrupt step also leaves a transient in them, which is all that it leaves in a column
// that wanders: such jumps are estimated at each cut and taken out.
#ifndef VSBT_BACKGROUND_JOINT_INNOVATIONS_H_
#define VSBT_BACKGROUND_JOINT_INNOVATIONS_H_

#include "background/joint/column_fit.h"
#include "regimes/joint/joint_rows.h"

namespace vsbt {

struct Jumps {
  int cut = 0;
  std::vector<Jump> estimates;  // For each channel.
  Column taken;                 // Their sizes where they were taken out, else 0.
  double cost = 0;
  Cells removed;  // From the informative channels, in the first rows after the cut.
};

struct Innovations {
  // With no regimes, for a first guess.
  Innovations(const Channels& channels, ColumnFits fits);
  Innovations(const Channels& channels, ColumnFits fits, const Segments& segments);

  // The values less the means of their regimes.
  Cells residuals() const;

  const Channels& channels;
  ColumnFits fits;
  Segments segments;         // Between which the levels differ.
  JointRows rows;            // With a first guess of the weights of spikes.
  Cells precision;           // Without it.
  Cells means;               // Channels by regimes.
  std::vector<Jumps> jumps;  // For each cut.

 private:
  void filter_columns();
  void remove_jumps();
  void update_means();
};

// Rows before which columns with a long memory may have jumped, in order.
std::vector<int> propose_jumps(const Innovations& innovations);

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_JOINT_INNOVATIONS_H_
