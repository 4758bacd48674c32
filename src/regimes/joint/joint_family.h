// Regimes of several columns: the product of the columns' own families, with a prior on which move.
#ifndef VSBT_REGIMES_JOINT_JOINT_FAMILY_H_
#define VSBT_REGIMES_JOINT_JOINT_FAMILY_H_

#include "regimes/joint/joint_evidence.h"

namespace vsbt {

struct JointData {
  std::vector<Member> members;
  Cells innovations;  // See `JointRows`.
  bool noise_varies = true;
  double inflation = 1;  // See `JointEvidence`.
  std::vector<CutPrior> cut_priors;
  double log_constant = 0;
};

class JointFamily final : public Family {
 public:
  JointFamily(JointData data, Monitor& monitor);

  const StatisticsTable& table() const override { return table_; }
  double evidence(const Statistics& statistics) const override;
  double evidence(const Statistics& some, const Statistics& others) const override {
    return evidence(some + others);
  }
  double level(const Statistics& statistics) const override;
  std::unique_ptr<const Regime> posterior(const Statistics& statistics) const override;
  // Its members may be mixtures of the user's columns, which speak for themselves.
  std::vector<Contrast> contrast(const Side& /*before*/, const Side& /*after*/) const override {
    return {};
  }
  bool has_value(int row) const override { return rows_.has_value(row); }
  double log_constant() const override { return log_constant_; }
  std::vector<CutPrior> cut_priors() const override { return cut_priors_; }

 private:
  JointRows rows_;
  JointEvidence evidence_;
  StatisticsTable table_;
  std::vector<CutPrior> cut_priors_;
  double log_constant_;
  Monitor& monitor_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_JOINT_FAMILY_H_
