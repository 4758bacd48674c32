// Regimes that differ in a rate or a chance.
//
// Binomial and negative binomial rows both have the likelihood u^hits (1 - u)^misses, where the log
// odds of u are the regime's level plus a constant. So a beta prior is conjugate for both, and
// Poisson rows are the limit of small u. The prior is a mixture of two betas: a level is within a
// factor of about e of the overall one, or, one time in four, almost anywhere.
#ifndef VSBT_REGIMES_COUNT_COUNT_FAMILY_H_
#define VSBT_REGIMES_COUNT_COUNT_FAMILY_H_

#include <array>

#include "regimes/family.h"

namespace vsbt {

// The statistics are the number of rows, the hits and the misses.
class Tallies final : public RowSource {
 public:
  explicit Tallies(int rows) : hits(Column::Zero(rows)), misses(Column::Zero(rows)) {}

  int rows() const override { return count_of(hits); }
  int statistics_size() const override { return 3; }
  void accumulate(int begin, int end, Statistics& sum) const override;
  bool has_value(int t) const { return hits[t] != 0 || misses[t] != 0; }

  Column hits;
  Column misses;
  double shift = 0;  // The log odds of u, less the level.
};

struct BetaPart {
  double log_share;
  double hits;
  double misses;
};

using BetaMixture = std::array<BetaPart, 2>;

// If each share of `prior` is divided by its beta function, those of this add up to the evidence.
BetaMixture updated(BetaMixture prior, double hits, double misses);
BetaMixture normalised(BetaMixture parts);

class CountRegime final : public Regime {
 public:
  CountRegime(const Tallies& tallies, const BetaMixture& belief)
      : tallies_(tallies), belief_(belief) {}

  Statistics expected_log_density() const override;
  void score_rows(int begin, RowScores out) const override;
  Record describe() const override;

  // The link of the expected rate, and the variance of the rate relative to that.
  double level() const;
  double level_variance() const;
  // The mean and the variance of the link itself.
  std::pair<double, double> link_moments() const;

 private:
  template <typename Get>
  double expect(Get get) const {
    return std::exp(belief_[0].log_share) * get(belief_[0]) +
           std::exp(belief_[1].log_share) * get(belief_[1]);
  }

  const Tallies& tallies_;
  BetaMixture belief_;
};

class CountFamily final : public Family {
 public:
  // `centre` is the overall level.
  CountFamily(Tallies tallies, double centre, Monitor& monitor);

  const StatisticsTable& table() const override { return sums_; }
  double evidence(const Statistics& statistics) const override {
    return evidence_of(statistics[1], statistics[2]);
  }
  double evidence(const Statistics& some, const Statistics& others) const override {
    return evidence_of(some[1] + others[1], some[2] + others[2]);
  }
  double level(const Statistics& statistics) const override;
  std::unique_ptr<const Regime> posterior(const Statistics& statistics) const override {
    return std::make_unique<CountRegime>(regime(statistics));
  }
  std::vector<Contrast> contrast(const Side& before, const Side& after) const override;
  bool has_value(int row) const override { return tallies_.has_value(row); }

  double evidence_of(double hits, double misses) const;
  CountRegime regime(const Statistics& statistics) const;
  // hits ln u + misses ln(1 - u) at this level.
  double log_likelihood(const Statistics& statistics, double level) const;

 private:
  Tallies tallies_;
  StatisticsTable sums_;
  BetaMixture prior_;  // Each share is divided by its beta function.
  Monitor& monitor_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_COUNT_COUNT_FAMILY_H_
