// Finds the regimes nearest to a level. Only those can share rows with it, and trying no others
// keeps a series with thousands of regimes from costing their square.
#ifndef VSBT_SEARCH_LEVEL_INDEX_H_
#define VSBT_SEARCH_LEVEL_INDEX_H_

#include <iterator>
#include <map>
#include <vector>

namespace vsbt {

class LevelIndex {
 public:
  static constexpr int kRivals = 16;

  void add(double level, int regime) { regimes_.emplace(level, regime); }

  std::vector<int> nearest(double level, int most = kRivals) const {
    std::vector<int> found;
    found.reserve(most + 4);
    auto above = regimes_.lower_bound(level);
    auto below = std::make_reverse_iterator(above);
    while (most-- > 0 && (above != regimes_.end() || below != regimes_.rend())) {
      const bool up = below == regimes_.rend() ||
                      (above != regimes_.end() && above->first - level < level - below->first);
      found.push_back(up ? (above++)->second : (below++)->second);
    }
    return found;
  }

 private:
  std::multimap<double, int> regimes_;
};

}  // namespace vsbt

#endif  // VSBT_SEARCH_LEVEL_INDEX_H_
