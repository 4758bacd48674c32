// The evidence that a few columns are correlated.
#ifndef VSBT_REGIMES_JOINT_CORRELATION_H_
#define VSBT_REGIMES_JOINT_CORRELATION_H_

#include "regimes/joint/joint_rows.h"

namespace vsbt {

// Beyond this, sums of products cost more than all the rest, and few regimes could estimate them.
constexpr int kMostCorrelatedColumns = 16;

// The sums of the columns, and then the lower triangle of their products.
inline int products_size(int columns) { return columns * (columns + 3) / 2; }
void add_products(const Cells& values, int begin, int end, Eigen::Ref<Vector> products);

struct Correlation {
  // Of `rows` rows, in which each column has `count` values. One that lacks most of them is taken
  // as uncorrelated. Heavy rows make each product vary `inflation` times as much as Gaussian ones.
  Correlation(const Eigen::Ref<const Vector>& products, const Column& count, double rows,
              double inflation);

  // Under an inverse Wishart prior about no correlation, against independent columns whose
  // variances have the same prior.
  double log_odds() const;
  // The estimate, drawn to the prior.
  Matrix shrunk() const;
  // With the rows of another, each about its own mean.
  Correlation pooled_with(const Correlation& other) const;

  Matrix estimate;
  double freedom;
};

}  // namespace vsbt

#endif  // VSBT_REGIMES_JOINT_CORRELATION_H_
