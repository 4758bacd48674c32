// One column among several, fitted by the engine for one series.
#ifndef VSBT_SELECTION_JOINT_COLUMN_FIT_H_
#define VSBT_SELECTION_JOINT_COLUMN_FIT_H_

#include <memory>

#include "regimes/joint/joint_rows.h"
#include "selection/shortlist.h"

namespace vsbt {

// A column of values with the rest of the user's input.
class ColumnData {
 public:
  // `values` mark what is missing with NaN.
  // It is one of `informative` columns that count.
  ColumnData(const Input& all, Column values, Scale scale, std::vector<std::string> families,
             int informative);
  ColumnData(const ColumnData&) = delete;
  ColumnData& operator=(const ColumnData&) = delete;

  const Input& input() const { return input_; }
  std::shared_ptr<const ColumnData> with_values(Column values) const;
  // The user's settings, for one of several columns.
  Settings settings(Settings given) const;
  Shortlist weigh(const Settings& given, Monitor& monitor) const;

 private:
  Column values_;
  Input input_;
  std::vector<std::string> families_;
  int informative_;
};

struct ColumnFit {
  ColumnFit(std::shared_ptr<const ColumnData> data, SharedCandidate model)
      : data(std::move(data)), model(std::move(model)) {}
  // With the best model.
  ColumnFit(std::shared_ptr<const ColumnData> data, Settings settings, Monitor& monitor);

  bool wanders() const { return model->terms()["wander"] == Record(true); }
  bool bends() const { return model->terms()["bends"].kind() != Record::Kind::kNothing; }
  // Whether a term of the model could stand in for changes: lags, a drift, a season or heavy tails.
  bool could_hide_changes() const;
  std::vector<int> cuts() const { return cuts_of(model->partition().segments()); }
  // Each row's prediction from the rows before it, in the user's units. NaN if there is none.
  Column predictions() const;
  const Contribution& contribution() const;

  std::shared_ptr<const ColumnData> data;
  SharedCandidate model;
  // Every model that came close has several changes, so the other columns would not alter its
  // terms.
  bool is_firm = false;

 private:
  mutable std::shared_ptr<const Contribution> contribution_;
};

using ColumnFits = std::vector<ColumnFit>;

// What `fit` gives for each number below `count`, on the threads that are spare.
ColumnFits fit_each(int count, Monitor& monitor, const std::function<ColumnFit(int)>& fit);

// Each column's standardised residuals under its own regimes, and whether it has them.
struct Innovations {
  explicit Innovations(const ColumnFits& columns);

  // How much more the sum of a row's squares varies than among independent columns: at least 1.
  double inflation() const;

  Cells value;
  Cells present;
};

// Changes that columns share are abrupt.
inline Settings abrupt(Settings settings) {
  settings.gradual = false;
  settings.known_widths.clear();
  return settings;
}

bool any_bends(const ColumnFits& columns);
int count_wanderers(const ColumnFits& columns);
// The terms that any of the columns has.
Record terms_of(const ColumnFits& columns);

}  // namespace vsbt

#endif  // VSBT_SELECTION_JOINT_COLUMN_FIT_H_
