// What the search and the variational updates know about a regime: the evidence of its
// statistics, and its prior and posterior.
//
// Unless the user gives mu or Lambda, the prior follows the data's scale:
//  - the regime's level (its mean, not its intercept) is Cauchy about the series' mean, as wide as
//    the series. The heavy tail is Jeffreys' choice for a test: a far level is never ruled out.
//  - a trend or a regressor may move the series by as much as the series moves.
//  - the AR coefficients are near those typical of the series, since few changes alter everything.
//  - for the same reason the noise is typical at even odds. Otherwise its precision is exponential,
//    two observations' worth, with a rate that is itself exponential about the typical noise, so
//    that a regime may be much quieter as well as much noisier.
#ifndef VSBT_REGIMES_REGRESSION_EVIDENCE_H_
#define VSBT_REGIMES_REGRESSION_EVIDENCE_H_

#include <optional>

#include "base/settings.h"
#include "regimes/regression/data_scale.h"
#include "regimes/regression/gauss_gamma.h"
#include "regimes/regression/shared_values.h"

namespace vsbt {

class RegressionEvidence {
 public:
  RegressionEvidence(const Design& design, const DataScale& scale, const RegimePrior& prior,
                     SharedValues shared, Monitor& monitor);

  // ln of the integral of p(x | theta, tau) p(theta, tau), for the rows behind the statistics.
  double evidence(const Statistics& statistics) const {
    work_ = statistics.head(work_.size());
    return evidence_of_work();
  }
  double evidence(const Statistics& some, const Statistics& others) const {
    work_ = some.head(work_.size()) + others.head(work_.size());
    return evidence_of_work();
  }

  // The Gauss-gamma prior of a regime with about these rows: the user's, or the one that matches
  // the default prior near them.
  GaussGamma prior_for(const Statistics& statistics) const;

  GaussGamma posterior(const Statistics& statistics) const;

  // What the series pays, once, for the typical AR coefficients that its regimes start from.
  double log_prior_of_scale() const;

  const SharedValues& shared() const { return shared_; }
  const DataScale& scale() const { return scale_; }

 private:
  struct Solution {
    double squares;      // The residual sum of squares, with the prior's penalty.
    LogProduct shrunk;   // |Lambda| / |Lambda'|, less the factors that are constant.
    double trend_ridge;  // Lambda's entry for the trend.
    double quietness;    // The factor on the default Lambda.
    double rate;         // b
  };

  // A Cauchy prior, and the estimate's distance from its centre.
  struct LevelPrior {
    double offset;
    double squared_width;
  };

  LevelPrior level_prior(double variance) const;
  void add_typical_ar(double* column, double quietness) const;
  Solution regress(double quietness) const;
  Solution regress_work() const;
  double padding(double squares) const;
  double learn_rate(double squares, double rows) const;
  double any_evidence_of_work() const;
  // Lags that explode can overflow the sums, and such a regime is no explanation.
  double evidence_of_work() const {
    const double evidence = any_evidence_of_work();
    return std::isfinite(evidence) ? evidence : kImpossible;
  }

  const Design& design_;
  Monitor& monitor_;
  DataScale scale_;
  SharedValues shared_;
  double shape_;
  double rate_;
  double log_rate_;
  bool learns_rate_;
  Vector ridge_;  // The diagonal of the default Lambda.
  std::optional<GaussGamma> given_;
  Statistics given_statistics_;
  double log_normaliser_;
  mutable Statistics work_;
  mutable Statistics triangle_;
  mutable Vector slopes_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_EVIDENCE_H_
