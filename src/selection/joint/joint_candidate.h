// Models of several columns, as entries of the shortlist.
#ifndef VSBT_SELECTION_JOINT_JOINT_CANDIDATE_H_
#define VSBT_SELECTION_JOINT_JOINT_CANDIDATE_H_

#include <optional>

#include "selection/joint/joint_objective.h"
#include "selection/joint/joint_report.h"
#include "selection/joint/own_changes.h"

namespace vsbt {

// Whatever found the changes, they are told in terms of the user's columns.
class ColumnsCandidate : public Candidate {
 public:
  Effects effects(const Uncertainty& uncertainty) const override {
    return report().effects(uncertainty, mixed_view());
  }
  void describe(const Segments& segments, const Regimes& regimes, Record& record) const override {
    report().describe(segments, regimes, record);
  }

  void pool_by(const Matrix& membership) override { membership_ = membership; }

  const Candidate* of_one_column() const override { return lone_.get(); }

 protected:
  ColumnsCandidate(std::shared_ptr<const UserColumns> user, const Task& task, SharedCandidate lone)
      : lone_(std::move(lone)), user_(std::move(user)), task_(task) {}

  // Null if the changes were found in the user's own columns.
  virtual const JointView* mixed_view() const { return nullptr; }

  SharedCandidate lone_;

 private:
  const JointReport& report() const;

  std::shared_ptr<const UserColumns> user_;
  const Task& task_;
  Matrix membership_;  // Empty but under a chain.
  mutable std::optional<JointReport> report_;
};

class JointCandidate : public ColumnsCandidate {
 public:
  // If the columns change on their own, `own` has the score and the probabilities of `segments`.
  JointCandidate(std::shared_ptr<const UserColumns> user, JointView view, const Segments& segments,
                 const Task& task, std::optional<OwnChanges> own = std::nullopt);

  Chains posterior(const Scope& scope) const override {
    return own_ ? own_->chains : Candidate::posterior(scope);
  }
  bool has_own_changes() const { return own_.has_value(); }
  // Whether its score and its probabilities are other than those of its partition.
  virtual bool has_own_posterior() const { return has_own_changes(); }
  double score() const override { return score_; }
  Record terms() const override;
  const Partition& partition() const override { return partition_; }
  const JointView& view() const { return view_; }

 private:
  const JointView* mixed_view() const override { return view_.map ? &view_ : nullptr; }

  JointView view_;
  SharedObjective objective_;
  Partition partition_;
  std::optional<OwnChanges> own_;
  double score_;
};

// The model of the only informative column.
class LoneCandidate final : public ColumnsCandidate {
 public:
  LoneCandidate(std::shared_ptr<const UserColumns> user, SharedCandidate lone, const Task& task)
      : ColumnsCandidate(std::move(user), task, std::move(lone)) {}

  double score() const override { return lone_->score(); }
  Record terms() const override;
  const Partition& partition() const override { return lone_->partition(); }
  bool switches() const override { return lone_->switches(); }
  void finish() override { lone_->finish(); }
  Chains posterior(const Scope& scope) const override { return lone_->posterior(scope); }
  Tree tree(const Outline& outline) const override { return lone_->tree(outline); }
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_CANDIDATE_H_
