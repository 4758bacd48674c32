#include "selection/joint/joint_candidate.h"

#include <utility>

#include "posterior/cut_location.h"

namespace vsbt {

SharedObjective joint_objective(JointData data, const Task& task) {
  return std::make_shared<const Objective>(
      std::make_shared<const JointFamily>(std::move(data), task.monitor), task.settings,
      task.monitor);
}

JointCandidate::JointCandidate(const std::shared_ptr<const Channels>& channels, const Task& task,
                               const Segments& segments, ColumnFits fits, double log_prior) {
  const Settings& settings = task.settings;
  const bool level_varies = settings.varies("level");
  Innovations innovations(*channels, std::move(fits),
                          level_varies ? segments : segments_between({}, channels->rows()),
                          task.monitor);
  JointView view = view_given(innovations, segments, settings, task.monitor);
  account_ = std::make_shared<const JointAccount>(channels, std::move(innovations), view, segments,
                                                  settings);
  view.data.contrast = [account = account_](const Side& before, const Side& after) {
    return account->contrast(before, after);
  };
  objective_ = joint_objective(std::move(view.data), task);
  partition_.emplace(*objective_, segments);
  score_ = log_prior + partition_->score() + objective_->family.log_constant() +
           sum_over_positions(*partition_);
}

}  // namespace vsbt
