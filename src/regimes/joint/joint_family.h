// Regimes of several columns, from which all that the regimes share has been taken out.
#ifndef VSBT_REGIMES_JOINT_JOINT_FAMILY_H_
#define VSBT_REGIMES_JOINT_JOINT_FAMILY_H_

#include "regimes/family.h"
#include "regimes/joint/joint_evidence.h"
#include "regimes/joint/tails.h"

namespace vsbt {

struct JointData {
  // The squares of these standardised residuals of row t, before the tails' weights; -1 if missing.
  Column squares_of(const Column& residual, int t) const {
    const auto own = (tails.heavy() ? precision : rows.weight).col(t);
    return (own > 0).select(own * residual.square(), -1);
  }

  JointRows rows;
  JointPrior prior;
  Tails tails;
  Cells precision;  // The weights before those of heavy tails. Empty without them.
  std::vector<Stake> stakes;
  double log_constant = 0;
  // What a change is in the user's columns is known only to whoever prepared these.
  std::function<std::vector<Contrast>(const Side&, const Side&)> contrast;
};

class JointRegime final : public Regime {
 public:
  JointRegime(const JointData& data, const Statistics& statistics);

  Statistics expected_log_density() const override;
  void score_rows(int begin, RowScores out) const override;
  Column log_densities(int begin, int end) const override;
  Record describe() const override;

  // Of these values in row t.
  double log_density(const Column& values, int t) const;

 private:
  const JointData& data_;
  JointBelief belief_;
  Matrix excess_precision_;  // The inverse of the correlation, less the identity; or empty.
  double log_determinant_ = 0;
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
  std::unique_ptr<const Regime> posterior(const Statistics& statistics) const override {
    return std::make_unique<JointRegime>(data_, statistics);
  }
  std::vector<Contrast> contrast(const Side& before, const Side& after) const override {
    return data_.contrast ? data_.contrast(before, after) : std::vector<Contrast>();
  }

  bool has_value(int row) const override { return data_.rows.observed[row] > 0; }
  bool reweighs() const override { return data_.tails.heavy(); }
  double log_constant() const override { return data_.log_constant; }
  std::vector<Stake> stakes() const override { return data_.stakes; }

  const Tails& tails() const { return data_.tails; }

 private:
  JointData data_;
  StatisticsTable table_;
  Monitor& monitor_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_JOINT_FAMILY_H_
