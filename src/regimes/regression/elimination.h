// Cholesky elimination on a packed triangle, where a search spends most of its time.
#ifndef VSBT_REGIMES_REGRESSION_ELIMINATION_H_
#define VSBT_REGIMES_REGRESSION_ELIMINATION_H_

namespace vsbt {

// One step, for a triangle with `size` entries in its first column, by the `inverse` of the pivot.
// Returns the start of the next column.
double* eliminate(double* column, int size, double inverse);

}  // namespace vsbt

#endif  // VSBT_REGIMES_REGRESSION_ELIMINATION_H_
