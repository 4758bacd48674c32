// Rows that share a time. No change falls between them, so a cut among them counts as the one
// before the first.
#ifndef VSBT_BASE_TIES_H_
#define VSBT_BASE_TIES_H_

#include <memory>

#include "base/numerics.h"

namespace vsbt {

class Ties {
 public:
  Ties() = default;
  // `position` never falls. It may be empty.
  explicit Ties(const Column& position) {
    const int rows = count_of(position);
    if (rows < 2 || !(position.tail(rows - 1) == position.head(rows - 1)).any()) return;
    std::vector<int> first(rows + 1, 0);
    for (int t = 1; t <= rows; ++t)
      first[t] = t < rows && position[t] == position[t - 1] ? first[t - 1] : t;
    first_ = std::make_shared<const std::vector<int>>(std::move(first));
  }

  bool any() const { return first_ != nullptr; }
  int edge_before(int cut) const { return any() ? (*first_)[cut] : cut; }
  int edge_after(int cut) const {
    if (!any() || cut >= count_of(*first_)) return cut;
    return static_cast<int>(std::lower_bound(first_->begin(), first_->end(), cut) -
                            first_->begin());
  }
  bool is_edge(int cut) const { return edge_before(cut) == cut; }

 private:
  std::shared_ptr<const std::vector<int>> first_;
};

}  // namespace vsbt

#endif  // VSBT_BASE_TIES_H_
