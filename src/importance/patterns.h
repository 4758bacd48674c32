// Where a series starts to go through its ups and downs in another way. Each of many short windows
// is linked to those that look most like it. In one steady state the links go anywhere; across a
// change of pattern they keep to their own side. The series is its own yardstick: that preference
// is measured against the preferences that the blocks within each side have for one another.
#ifndef VSBT_IMPORTANCE_PATTERNS_H_
#define VSBT_IMPORTANCE_PATTERNS_H_

#include <optional>
#include <vector>

#include "base/monitor.h"
#include "importance/raw_series.h"

namespace vsbt {

// Windows are compared as they are, or by their shapes alone, whatever their level and size.
enum class Likeness { kValues, kShape };

// The links among the windows of rows [begin, end). Cuts are rows of the whole series.
class PatternLinks {
 public:
  PatternLinks(const RawSeries& raw, int begin, int end, Likeness likeness, Monitor& monitor);

  // The place to whose sides the links keep most. What follows is of it.
  int clearest() const { return clearest_; }
  // Like an F ratio: near 1 at any one place where nothing changes. 0 if there are too few rows.
  double ratio() const { return ratio_; }
  // The 95% bounds of the place.
  int lowest() const { return lowest_; }
  int highest() const { return highest_; }

  // Under a slow drift the links are short, and so keep to their side of any place. Those that
  // cross are set against as many of the same lengths, laid down at random.
  struct Crossings {
    double share;  // Of those.
    double ratio;  // The F ratio of the shortfall.
  };
  Crossings crossings() const;

  // The clearest of the sorted `cuts` from `lowest` to `highest`, if its ratio is above `least`.
  std::optional<int> clearest_of(const std::vector<int>& cuts, int lowest, int highest,
                                 double least) const;

  // Between the middle rows of two windows, counted from `begin`.
  struct Link {
    int from;
    int to;
  };

 private:
  int begin_;
  int rows_;
  std::vector<Link> links_;
  double overdispersion_ = 1;
  double ratio_ = 0;
  int clearest_ = 0;
  int lowest_ = 0;
  int highest_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_PATTERNS_H_
