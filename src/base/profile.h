// A log probability over positions, evaluated only where it matters. Far from the mode it varies
// on the scale of the distance to the mode, so a number of points that grows as the logarithm of
// the range describes it; between them it is taken as linear.
#ifndef VSBT_BASE_PROFILE_H_
#define VSBT_BASE_PROFILE_H_

#include <functional>
#include <initializer_list>
#include <vector>

#include "base/numerics.h"

namespace vsbt {

// An interval is split while an end is within `depth` of the best value and above `floor`, and it
// is longer than its distance from the best position divided by `resolution`.
struct Detail {
  double depth;
  double floor;
  int resolution;
};

// Enough to find the mode, and enough to sum the probability.
constexpr Detail kFindMode{2, -kInfinity, 4};
constexpr Detail kFindMass{12, -kInfinity, 64};

class Profile {
 public:
  struct Point {
    int position;
    double value;
  };

  // Scans positions lowest to highest, outwards from each anchor in doubling steps. With no
  // anchor it starts from the ends and the middle.
  Profile(const std::function<double(int)>& value_at, int lowest, int highest,
          std::initializer_list<int> anchors, Detail detail);

  // The earliest of the best positions; kImpossible if the range is empty.
  const Point& best() const { return best_; }

  // ln of the sum of exp(value) over positions [from, to).
  double log_total(int from = 0, int to = std::numeric_limits<int>::max()) const;

  // Adds exp(value + log_scale) to out[position - offset], for positions within `out`.
  void add_to(Eigen::Ref<Column> out, int offset, double log_scale) const;

  // The range of positions outside which the value is more than `depth` below the best.
  std::pair<int, int> support(double depth) const;

 private:
  Point evaluate(const std::function<double(int)>& value_at, int position);
  void refine(const std::function<double(int)>& value_at, Detail detail);

  std::vector<Point> points_;
  Point best_{0, kImpossible};
};

}  // namespace vsbt

#endif  // VSBT_BASE_PROFILE_H_
