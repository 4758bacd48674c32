// The coefficients and the noise that all regimes share, where `vary` leaves them out. Estimated
// from the whole series, they are taken as known to each regime, and paid for once.
#ifndef VSBT_REGIMES_REGRESSION_SHARED_VALUES_H_
#define VSBT_REGIMES_REGRESSION_SHARED_VALUES_H_

#include <vector>

#include "base/settings.h"
#include "regimes/regression/data_scale.h"

namespace vsbt {

class SharedValues {
 public:
  // Least squares over regimes with these statistics, each with its own free coefficients.
  SharedValues(const Design& design, const Settings& settings, const DataScale& scale,
               const std::vector<Statistics>& regimes);
  // Before any cut is known: from short stretches, few of which hold one.
  static SharedValues first_guess(const Design& design, const Settings& settings,
                                  const DataScale& scale, const StatisticsTable& table);

  bool any() const { return !columns.empty() || variance > 0; }
  bool has(int column) const { return std::binary_search(columns.begin(), columns.end(), column); }
  // Makes the statistics those of the values less the shared terms, with their columns at 0.
  void remove_from(Statistics& statistics) const;

  std::vector<int> columns;  // Of the shared coefficients, in order.
  Vector value;              // Of each of them,
  Vector precision;          // and of its estimate.
  double variance = 0;       // Of the noise; 0 if each regime has its own.
  double rows = 0;           // The degrees of freedom behind it.
  double cost = 0;           // In log evidence.

 private:
  SharedValues(const Design& design, const Settings& settings);
  void estimate(const Design& design, const Settings& settings, const DataScale& scale,
                const std::vector<Statistics>& regimes);

  // From the normal equations, with the prior precision. `fixed` is NaN where a value is free.
  void solve(Matrix sums, Vector prior, const Vector& fixed);

  int width_;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_SHARED_VALUES_H_
