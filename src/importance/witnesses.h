// What each of several columns shows of a change, in its own raw values. The rows just before and
// just after a place are compared, and the difference is set against those at other places in the
// same column (an empirical null: Efron, 2004). So a column that drifts, swells or is coarsely
// rounded must move by more than it does all the time.
#ifndef VSBT_IMPORTANCE_WITNESSES_H_
#define VSBT_IMPORTANCE_WITNESSES_H_

#include <optional>
#include <vector>

#include "importance/loudness.h"

namespace vsbt {

// Two stretches: rows [begin, left_end) and [right_begin, end). What lies between them passes.
struct Boundary {
  int begin;
  int left_end;
  int right_begin;
  int end;
};

// One column has no others to bear it out: it shows every change, and none is sudden.
class Witnesses {
 public:
  Witnesses(const RawSeries& raw, int rows, Monitor& monitor);

  // The columns whose level or noise changes there.
  std::vector<int> of(Boundary at) const;
  // The largest step of any of those between these rows, as `step_size()` has it.
  double largest_step(Boundary at, const std::vector<int>& left,
                      const std::vector<int>& right) const;
  // Whether at least two of them change at once, and not by degrees.
  bool agree_on_jump(Boundary at) const;
  // How much louder or quieter the columns get together, within the rows that a state needs in
  // order to last. From 1 on it is more than chance gives anywhere in the series.
  double suddenness(Boundary at) const;

  const std::vector<Loudness>& loudness() const { return loudness_; }
  const std::optional<Loudness>& common_loudness() const { return common_loudness_; }

 private:
  // A comparison of so many rows on each side.
  struct Test {
    bool is_of_noise;
    int width;
    double deviation;  // Of its contrast, where nothing changes.
  };
  struct Clearest {
    const Test* test = nullptr;
    double p_value = 1;  // With Bonferroni's correction.
  };

  double contrast(int column, const Test& test, int left_end, int right_begin) const;
  Clearest clearest(int column, Boundary at, int widest) const;

  const RawSeries& raw_;
  int rows_;
  Monitor& monitor_;
  std::vector<Loudness> loudness_;
  std::optional<Loudness> common_loudness_;
  std::vector<std::vector<Test>> tests_;  // For each column, the narrowest first.
  int sudden_width_;
  double sudden_bar_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_WITNESSES_H_
