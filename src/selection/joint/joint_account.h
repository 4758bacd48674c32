// A joint fit in terms of the user's columns: the regimes, what changed, and the parts of each row.
// Numbers are in each channel's own units, which the report gives.
#ifndef VSBT_SELECTION_JOINT_JOINT_ACCOUNT_H_
#define VSBT_SELECTION_JOINT_JOINT_ACCOUNT_H_

#include "background/joint/joint_view.h"

namespace vsbt {

class JointAccount {
 public:
  JointAccount(std::shared_ptr<const Channels> channels, Innovations innovations,
               const JointView& view, Segments segments, const Settings& settings);

  const Innovations& innovations() const { return innovations_; }
  const Factors& factors() const { return factors_; }
  const Segments& segments() const { return segments_; }
  Record terms() const;
  // In joint_contrast.cpp.
  std::vector<Contrast> contrast(const Side& before, const Side& after) const;
  void describe(Record& report) const;

 private:
  // Of each channel's innovations in one regime.
  struct Moments {
    Column mean;
    Column mean_variance;
    Column variance;
    Column freedom;
  };

  // What the rows are made of, which is worked out when it is first needed.
  struct Parts {
    std::vector<Statistics> pools;
    Matrix baseline;              // Rows by channels.
    std::vector<Record> outlook;  // For each channel.
  };

  const Parts& parts() const;
  Moments moments(const Statistics& sums) const;
  Column level_path(int channel, const std::vector<Moments>& regimes) const;
  Column level_probability(const Column& shift, const Column& error) const;
  void contrast_levels(int change, const Moments& before, const Moments& after,
                       std::vector<Contrast>& contrasts) const;
  void contrast_noise(const Moments& before, const Moments& after,
                      std::vector<Contrast>& contrasts) const;
  Contrast contrast_correlation(const Statistics& before, const Statistics& after) const;
  Matrix signed_correlation(const Matrix& correlation) const;
  Record describe_column(int j) const;

  std::shared_ptr<const Channels> channels_;
  Innovations innovations_;
  Factors factors_;
  Tails tails_;
  Segments segments_;
  bool level_varies_;
  bool noise_varies_;
  bool correlation_varies_;
  Column least_variance_;
  mutable std::optional<Parts> parts_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_JOINT_ACCOUNT_H_
