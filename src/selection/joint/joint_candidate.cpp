#include "selection/joint/joint_candidate.h"

#include <utility>

#include "posterior/cut_location.h"

namespace vsbt {

const JointReport& ColumnsCandidate::report() const {
  const JointView* view = mixed_view();
  const bool all_wander =
      view != nullptr && 2 * count_wanderers(view->columns) > count_of(view->columns);
  if (!report_)
    report_.emplace(user_, partition().segments(), task_, lone_, all_wander, membership_);
  return *report_;
}

JointCandidate::JointCandidate(std::shared_ptr<const UserColumns> user, JointView view,
                               const Segments& segments, const Task& task,
                               std::optional<OwnChanges> own)
    : ColumnsCandidate(std::move(user), task, nullptr),
      view_(std::move(view)),
      objective_(joint_objective(view_, segments, task)),
      partition_(*objective_, segments),
      own_(std::move(own)),
      score_(own_ ? own_->score
                  : partition_.score() + objective_->family.log_constant() +
                        sum_over_positions(partition_)) {}

Record JointCandidate::terms() const {
  Record terms = terms_of(view_.columns);
  terms["factors"] = view_.factors;
  // The columns were fitted to the cuts, so a fit with fewer is another model.
  terms["segments"] = partition_.size();
  terms["own_changes"] = has_own_changes();
  for (const auto& [place, series] : view_.pooled) {
    terms["pooled"] = true;
    if (series.wanders()) terms["wander"] = true;
  }
  return terms;
}

Record LoneCandidate::terms() const {
  Record terms = lone_->terms();
  terms["factors"] = 0;
  return terms;
}

}  // namespace vsbt
