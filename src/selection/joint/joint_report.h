// A joint fit in terms of the user's columns: each is fitted alone, with the changes that all
// share.
#ifndef VSBT_SELECTION_JOINT_JOINT_REPORT_H_
#define VSBT_SELECTION_JOINT_JOINT_REPORT_H_

#include <optional>

#include "background/joint/channel.h"
#include "selection/joint/joint_objective.h"

namespace vsbt {

// The user's columns in the order of their channels, with first fits of the informative ones.
struct UserColumns {
  Channels channels;
  std::vector<std::shared_ptr<const ColumnData>> data;
  ColumnFits fits;
};

class JointReport {
 public:
  // If one column alone is informative, `lone` is its model, and `segments` are that model's.
  // `all_wander` says that mixtures of the columns showed a drift, which each alone may not.
  JointReport(std::shared_ptr<const UserColumns> user, Segments segments, const Task& task,
              const SharedCandidate& lone, bool all_wander, const Matrix& membership);

  Effects effects(const Uncertainty& uncertainty, const JointView* mixed) const;
  // `regimes` are those of the lone model, if there is one.
  void describe(const Segments& segments, const Regimes& regimes, Record& report) const;

 private:
  ColumnFits informative() const {
    return {columns_.begin(), columns_.begin() + user_->channels.informative};
  }

  std::shared_ptr<const UserColumns> user_;
  Segments segments_;
  const Task& task_;
  ColumnFits columns_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_REPORT_H_
