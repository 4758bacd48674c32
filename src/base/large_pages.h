// Asks Linux to back long arrays with large pages. In a fit of millions of rows, faulting in small
// pages can take longer than all the arithmetic.
#ifndef VSBT_BASE_LARGE_PAGES_H_
#define VSBT_BASE_LARGE_PAGES_H_

#include "base/numerics.h"

namespace vsbt {

// For memory that has not been written yet.
void prefer_large_pages(double* start, Eigen::Index count);

// Evaluates an expression with an entry for each row into such memory.
template <typename Expression>
Column long_column(const Expression& values) {
  Column column(values.size());
  prefer_large_pages(column.data(), column.size());
  column = values;
  return column;
}

}  // namespace vsbt

#endif  // VSBT_BASE_LARGE_PAGES_H_
