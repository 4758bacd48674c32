// A model of several columns that was fitted to its own segments.
#ifndef VSBT_SELECTION_JOINT_JOINT_CANDIDATE_H_
#define VSBT_SELECTION_JOINT_JOINT_CANDIDATE_H_

#include "selection/candidate.h"
#include "selection/joint/joint_account.h"

namespace vsbt {

class JointCandidate final : public Candidate {
 public:
  // Regimes are numbered by first appearance. `fits` are of the columns, given the segments.
  // `log_prior` is that of the scale of the channels.
  JointCandidate(const std::shared_ptr<const Channels>& channels, const Task& task,
                 const Segments& segments, ColumnFits fits, double log_prior);

  double score() const override { return score_; }
  Record terms() const override { return account_->terms(); }
  const Partition& partition() const override { return *partition_; }

  void describe(const Segments& /*segments*/, const Regimes& /*regimes*/,
                Record& report) const override {
    account_->describe(report);
  }

  const Innovations& innovations() const { return account_->innovations(); }
  const Factors& factors() const { return account_->factors(); }

 private:
  std::shared_ptr<const JointAccount> account_;
  SharedObjective objective_;
  std::optional<Partition> partition_;
  double score_;
};

SharedObjective joint_objective(JointData data, const Task& task);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_CANDIDATE_H_
