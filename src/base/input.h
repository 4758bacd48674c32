// The data as the user gave them. Each kind of model reads its own `Series` from them.
#ifndef VSBT_BASE_INPUT_H_
#define VSBT_BASE_INPUT_H_

#include "base/series.h"

namespace vsbt {

struct Input {
  int rows() const { return static_cast<int>(values.rows()); }
  int columns() const { return static_cast<int>(values.cols()); }
  // With these values, which mark what is missing with NaN, and no weights.
  Series series(Column column) const;
  // The first column in the engine's units, with the user's weights.
  Series standardised() const;
  // The same rows with `count` other columns, which are taken as recorded. It does not own them.
  Input with_values(const double* data, int count) const;
  // What has the regressors and the sizes of this column.
  const Input& frame_of(int column) const { return is_panel() ? units[column] : *this; }
  bool is_panel() const { return !units.empty(); }
  // The values as they were written down.
  const Input& as_recorded() const { return recorded != nullptr ? *recorded : *this; }

  Eigen::Map<const Matrix> values{nullptr, 0, 0};  // In the user's units; NaN where missing.
  Scale scale;                                     // What keeps the first column's sums in range.
  Column position;    // Real time in steps, from 0. Empty if the rows are evenly spaced.
  Matrix regressors;  // Standardised; NaN where missing.
  // Each is empty if it was not given, and 1 where the value is missing.
  Column weights;
  Column exposure;
  Column trials;
  Column clock;                     // As in `Series`.
  const Input* recorded = nullptr;  // If the values are no longer those: see unround.h.
  // In a panel each column is a unit with regressors and sizes of its own. Only those are read.
  std::vector<Input> units;
};

}  // namespace vsbt

#endif  // VSBT_BASE_INPUT_H_
