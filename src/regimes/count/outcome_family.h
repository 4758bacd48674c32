// Regimes of single trials, in which an outcome may depend on the one before.
//
// At even odds a regime's trials are independent, as in `CountFamily`; or a Markov chain, with a
// chance of switching from 0 and another from 1; or in step, with a rate for even rows and another
// for odd ones, as an alternation is that its errors do not throw out. Each chance has a beta
// prior, so the evidence is exact. Across a gap a chain's chances are others, which under
// alternation turn on whether it is odd or even, so the rows after gaps of each kind have their
// own.
#ifndef VSBT_REGIMES_COUNT_OUTCOME_FAMILY_H_
#define VSBT_REGIMES_COUNT_OUTCOME_FAMILY_H_

#include <cstdint>

#include "regimes/count/count_family.h"
#include "regimes/count/counts.h"

namespace vsbt {

// The statistics are those of `Tallies`, the hits and the misses in odd rows, and then the stays
// and the switches from each context: the outcome before, and the kind of gap since.
class Outcomes final : public RowSource {
 public:
  static constexpr int kContexts = 6;
  static constexpr int stays_at(int context) { return 5 + 2 * context; }

  explicit Outcomes(const Counts& counts);

  int rows() const override { return count_of(value); }
  int statistics_size() const override { return stays_at(kContexts); }
  void accumulate(int begin, int end, Statistics& sum) const override;
  bool has_value(int t) const { return value[t] >= 0; }
  int context(int t) const;

  std::vector<std::int8_t> value;  // -1 where it is missing.
  std::vector<int> previous;       // The last row before that has a value, or -1.
};

// A posterior mean and variance.
struct MeanAndVariance {
  double mean = 0;
  double variance = 0;
};

class OutcomeRegime final : public Regime {
 public:
  explicit OutcomeRegime(const Outcomes& outcomes) : outcomes_(outcomes) {}

  Statistics expected_log_density() const override { return log_chances; }
  void score_rows(int begin, RowScores out) const override;
  // As the autoregression of its working values, which has the same autocorrelation.
  Record describe() const override;
  // That of a 1 in this row, given the rows before.
  double chance_at(int t) const;

  MeanAndVariance level;        // The log odds of a 1 in the long run.
  MeanAndVariance correlation;  // Of neighbours. It is 1 less the two chances of switching.
  Statistics log_chances;
  Column in_step;  // The rates of even and of odd rows, if it most likely has those.

 private:
  const Outcomes& outcomes_;
};

class OutcomeFamily final : public Family {
 public:
  OutcomeFamily(const Counts& counts, Monitor& monitor);

  const StatisticsTable& table() const override { return sums_; }
  double evidence(const Statistics& statistics) const override;
  double evidence(const Statistics& some, const Statistics& others) const override {
    return evidence(some + others);
  }
  double level(const Statistics& statistics) const override;
  std::unique_ptr<const Regime> posterior(const Statistics& statistics) const override {
    return std::make_unique<OutcomeRegime>(regime(statistics));
  }
  std::vector<Contrast> contrast(const Side& before, const Side& after) const override;
  bool has_value(int row) const override { return outcomes_.has_value(row); }

  OutcomeRegime regime(const Statistics& statistics) const;

 private:
  // For the chance of a switch. Its shares add up to the evidence.
  BetaMixture update(const Statistics& statistics, int context) const;
  // Of each of the three kinds.
  Eigen::Array3d evidences(const Statistics& statistics) const;

  Outcomes outcomes_;
  StatisticsTable sums_;
  std::shared_ptr<const CountFamily> independent_;
  std::array<BetaMixture, 2> priors_;  // From 0 and from 1, each share over its beta function.
  Monitor& monitor_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_COUNT_OUTCOME_FAMILY_H_
