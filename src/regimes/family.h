// The first seam: all that the search, the posterior and the tree know about a kind of regime.
// A family is bound to the rows of one series. Its methods take whole ranges or sums of rows, so no
// loop over rows makes a virtual call.
#ifndef VSBT_REGIMES_FAMILY_H_
#define VSBT_REGIMES_FAMILY_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/record.h"
#include "base/series.h"
#include "regimes/statistics_table.h"

namespace vsbt {

// For each row: its standardised residual, the square of that less 1, and 1. All are 0 in a row
// that is not scored.
using RowScores = Eigen::Ref<Eigen::ArrayX3f>;

// The posterior of one regime's parameters.
class Regime {
 public:
  virtual ~Regime() = default;
  // The vector f for which f . statistics is the expected log density of the rows behind them.
  virtual Statistics expected_log_density() const = 0;
  // Fills `out` from row `begin` on, for the scan that looks for pulses.
  virtual void score_rows(int begin, RowScores out) const = 0;
  // The log density of each of rows [begin, end), with the weight that suits this regime, less
  // a constant that all regimes share. It is needed only if the family `reweighs()`.
  virtual Column log_densities(int /*begin*/, int /*end*/) const { return {}; }
  // The same for every row, if it were the first of a spell and owed nothing to the row before.
  // It compares with `log_densities()` if the family reweighs, and else with the expected density.
  virtual Column log_densities_afresh() const { return {}; }
  virtual Record describe() const = 0;
};

using Regimes = std::vector<std::unique_ptr<const Regime>>;

struct RegimeUpdate {
  std::unique_ptr<const Regime> posterior;
  double divergence;  // KL(posterior || prior)
};

using RegimeUpdater = std::function<RegimeUpdate(const Statistics&)>;

// One side of a change: the segment's rows, and the statistics of all the rows of its regime.
struct Side {
  int begin;
  int end;
  Statistics regime;
  int label = 0;        // Of that regime.
  bool drifts = false;  // The lags carry the baseline, and the segment has no level of its own.
  // The segment is one spell of a Markov chain, and is what its regime is like in all its rows.
  bool is_spell = false;

  double rows() const { return is_spell ? row_count(regime) : end - begin; }
};

// How one aspect differs across a change, on a scale where its posterior is close to Student's.
struct Contrast {
  std::string aspect;  // As in `Settings::shared`.
  int term = 0;        // Which regressor, from 0.
  int column = 0;      // Which column of the series, from 0.
  double before = 0;
  double after = 0;
  double variance_before = 0;
  double variance_after = 0;
  double variance = 0;  // Of the difference.
  double df = kInfinity;
  double probability = 0;  // That this aspect changed, given that something did.
};

class Family {
 public:
  Family() = default;
  Family(const Family&) = delete;
  Family& operator=(const Family&) = delete;
  virtual ~Family() = default;

  virtual const StatisticsTable& table() const = 0;
  // ln of the integral of p(rows | parameters) p(parameters); 0 for no rows.
  virtual double evidence(const Statistics& statistics) const = 0;
  // The same for the sum of two sets of rows.
  virtual double evidence(const Statistics& some, const Statistics& others) const = 0;
  // Any number in which regimes that could be one are close.
  virtual double level(const Statistics& statistics) const = 0;
  virtual std::unique_ptr<const Regime> posterior(const Statistics& statistics) const = 0;
  // The variational update of a regime that has about the rows of `anchor`. By default it stays
  // as they make it, which cannot lower the bound where the family is not quite conjugate.
  virtual RegimeUpdater updater(const Statistics& anchor) const;
  // Says of each of all the segments of a fit whether it drifts.
  virtual void mark_drift(std::vector<Side>& /*sides*/) const {}
  // The same aspects in the same order at every call.
  virtual std::vector<Contrast> contrast(const Side& before, const Side& after) const = 0;

  virtual bool has_value(int row) const = 0;
  // Earlier rows are not scored.
  virtual int first_scored() const { return 0; }
  // Whether the weights of the rows depend on their regimes, as under Student noise.
  virtual bool reweighs() const { return false; }
  // The terms of the log evidence that no segmentation alters.
  virtual double log_constant() const { return 0; }
  virtual std::vector<CutPrior> cut_priors() const { return {}; }
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_FAMILY_H_
