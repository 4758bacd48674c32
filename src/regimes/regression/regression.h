// The family of the paper: each regime is a Gaussian regression on lags, time and regressors.
#ifndef VSBT_REGIMES_REGRESSION_REGRESSION_H_
#define VSBT_REGIMES_REGRESSION_REGRESSION_H_

#include "regimes/family.h"
#include "regimes/regression/evidence.h"
#include "regimes/regression/mode_shares.h"

namespace vsbt {

class Regression;

class RegressionRegime final : public Regime {
 public:
  RegressionRegime(const Regression& family, GaussGamma belief, const Statistics& statistics);

  const GaussGamma& belief() const { return belief_; }
  const Column& mode_shares() const { return shares_; }
  Statistics expected_log_density() const override;
  void score_rows(int begin, RowScores out) const override;
  Column log_densities(int begin, int end) const override;
  Column log_densities_afresh() const override;
  Record describe() const override;

 private:
  const Regression& family_;
  const Design& design_;
  GaussGamma belief_;
  Column shares_;  // Empty without mixture noise.
};

// A design with its sums, which models that differ only in what regimes share have in common.
struct Tabulated {
  Tabulated(Design rows, Monitor& monitor);

  const Design design;
  const StatisticsTable sums;
  const DataScale scale;
};

class Regression final : public Family {
 public:
  // What regimes share is estimated from the statistics of `regimes`, or guessed if there are none.
  Regression(std::shared_ptr<const Tabulated> tabulated, const Settings& settings,
             const std::vector<Statistics>& regimes, Monitor& monitor);

  const StatisticsTable& table() const override { return sums; }
  double evidence(const Statistics& statistics) const override {
    return regime.evidence(statistics) +
           (modes.modes() > 0 ? modes.evidence(statistics.tail(modes.modes())) : 0);
  }
  double evidence(const Statistics& some, const Statistics& others) const override {
    return modes.modes() > 0 ? evidence(some + others) : regime.evidence(some, others);
  }
  double level(const Statistics& statistics) const override { return design.level(statistics); }
  std::unique_ptr<const Regime> posterior(const Statistics& statistics) const override;
  RegimeUpdater updater(const Statistics& anchor) const override;
  void mark_drift(std::vector<Side>& sides) const override;
  std::vector<Contrast> contrast(const Side& before, const Side& after) const override;

  bool has_value(int row) const override { return design.series().is_usable(row); }
  int first_scored() const override { return design.first_scored(); }
  bool reweighs() const override { return design.terms().student; }
  double log_constant() const override;
  std::vector<CutPrior> cut_priors() const override { return design.series().jumps; }

  bool varies(const std::string& aspect) const {
    return std::find(shared.begin(), shared.end(), aspect) == shared.end();
  }
  GaussGamma belief_of(const Side& side) const {
    return regime.posterior(side.regime.head(design.sums_size()));
  }

  const std::vector<std::string> shared;  // The aspects that may not change.
  const std::shared_ptr<const Tabulated> tabulated;
  const Design& design;
  const StatisticsTable& sums;
  const RegressionEvidence regime;
  const ModeShares modes;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_REGRESSION_H_
