// Counts with their exposure, or successes with their trials, and the law of one row.
//
// `link` is the log of the rate, or the log odds. With dispersion d a count is negative binomial,
// with variance mean (1 + d mean), and successes are beta-binomial, with correlation d between
// trials. At d = 0 they are Poisson and binomial.
#ifndef VSBT_REGIMES_COUNT_COUNTS_H_
#define VSBT_REGIMES_COUNT_COUNTS_H_

#include "base/input.h"

namespace vsbt {

// The negative binomial and the beta-binomial law, which with no dispersion are Poisson's and the
// binomial.
double log_count_mass(double count, double mean, double dispersion);
double log_success_mass(double successes, double trials, double chance, double dispersion);

struct Counts {
  Counts(const Input& input, bool binomial);

  int rows() const { return count_of(value); }
  bool has_value(int t) const { return size[t] > 0; }
  void leave_out(int t) { value[t] = size[t] = 0; }

  // The mean for one unit of exposure, or one trial.
  double rate(double link) const {
    return binomial ? 1 / (1 + std::exp(-bounded(link))) : std::exp(bounded(link));
  }
  // The variance without dispersion, which is also the slope of the mean in the link.
  double plain_variance(int t, double rate) const {
    return size[t] * rate * (binomial ? 1 - rate : 1);
  }
  // Dispersion d multiplies that variance by 1 + d reach.
  double reach(int t, double rate) const {
    return binomial ? std::max(size[t] - 1, 0.0) : size[t] * rate;
  }
  // The link of these totals, with half an event added so that it is finite.
  double link_of(double events, double sizes) const {
    return std::log((events + 0.5) / (binomial ? sizes - events + 0.5 : sizes));
  }
  double overall_link() const { return link_of(value.sum(), size.sum()); }
  double log_mass(int t, double rate, double dispersion) const;

  bool binomial;
  Column value;  // Both are 0 in a row that lacks its value or a regressor.
  Column size;
  Ties ties;

 private:
  // Beyond these a chance rounds to 1, or the square of a rate overflows.
  double bounded(double link) const { return std::clamp(link, -300.0, binomial ? 30.0 : 300.0); }
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_COUNT_COUNTS_H_
