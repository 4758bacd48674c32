// Fits the columns of a view and the cuts that they share, in turn.
#ifndef VSBT_SELECTION_JOINT_JOINT_SEARCH_H_
#define VSBT_SELECTION_JOINT_JOINT_SEARCH_H_

#include "selection/joint/joint_candidate.h"

namespace vsbt {

class JointSearch {
 public:
  JointSearch(std::shared_ptr<const UserColumns> user, const Task& task);

  // Searches from so many views, each with its columns as they were fitted, and no column of
  // another.
  void start_from(int count, const std::function<JointView(int)>& view_at);
  // Columns are often alike, and each alone may say too little of whether it wanders. So the best
  // view is tried with all wandering, and with none.
  void try_alike();
  // Looks for changes of one size in all columns: where the best has none, and instead of its own.
  void pool();
  void hand_over(Shortlist& shortlist);

  using Entry = std::shared_ptr<JointCandidate>;
  Entry best() const {
    return std::static_pointer_cast<JointCandidate>(shortlist_.entries().front());
  }

 private:
  Entry offer(const JointView& view, const Segments& segments);
  Entry steady(const JointView& view) const;
  void note_if_steady(const Entry& candidate);
  Entry try_fewest_terms(const JointView& start);
  void offer_own_changes(const JointView& view);
  Entry settle(const JointView& view);
  JointView refitted(JointView view, const Settings& settings,
                     const std::function<bool(const ColumnFit&)>& needs_it) const;
  void run(JointView view, Settings settings);

  std::shared_ptr<const UserColumns> user_;
  const Task& task_;
  Settings settings_;
  Shortlist shortlist_;
  std::vector<JointView> starts_;
  Entry steady_;  // The best with no cuts but the known ones, however far behind. Or null.
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_SEARCH_H_
