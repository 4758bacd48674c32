// The changes of a wandering baseline: jumps, scored against what the walk could have done itself.
#ifndef VSBT_BACKGROUND_WANDER_LEVEL_JUMPS_H_
#define VSBT_BACKGROUND_WANDER_LEVEL_JUMPS_H_

#include <array>
#include <functional>
#include <set>

#include "background/wander/local_level.h"
#include "base/gains.h"
#include "base/monitor.h"
#include "base/series.h"
#include "search/structure_prior.h"

namespace vsbt {

// The level on the two sides of a cut, were there a jump.
struct LevelJump : Sides {
  double gain = kImpossible;  // In log evidence, before the cost of the cut.
};

// The jump at each cut of a stretch.
struct JumpProfile : Gains {
  LevelJump at(int cut) const { return {sides[cut - first], gain_at(cut)}; }

  std::vector<Sides> sides;
};

class JumpSearch {
 public:
  JumpSearch(const Series& series, const Settings& settings, Monitor& monitor);

  const Settings& settings() const { return settings_; }
  int most_jumps() const { return most_jumps_; }
  bool is_known(int cut) const;
  // What a jump gains by being invited. The profiles include it.
  double log_prior_at(int cut) const;
  // Moves, drops and adds jumps while the evidence rises. Returns whether any did.
  bool improve(LocalLevel& walk) const;
  // The same without adding any.
  void tidy(LocalLevel& walk) const;
  // Those of `cuts` that leave enough values between them, and the known ones.
  std::vector<int> admissible(const std::vector<int>& cuts) const;

  // Calls `visit` with one more jump in each tile of the block [begin, end). Gains that are sure
  // to be below `least` are left out.
  void inside(const LocalLevel& walk, int begin, int end, double least,
              const std::function<void(const JumpProfile&)>& visit) const;
  // Jump `index`, as it moves between its neighbours.
  // Gains that are sure to be `depth` below the best may be left out.
  JumpProfile around(const LocalLevel& walk, int index, double depth = kInfinity) const;
  // The same jump where it is.
  LevelJump in_place(const LocalLevel& walk, int index) const;
  // The log prior odds of one more jump at a given place, among `others`.
  double log_odds(int others) const;
  // That of one jump's place, summed over `places`.
  double log_prior_of_place(const Gains& places, int cut, int others) const;
  // The prior of the jumps' number, places and sizes against no jump, summed over their places.
  double log_prior(const LocalLevel& walk) const;

 private:
  // The first row with this many values before it.
  int row_with(int seen) const;
  // The rows [first, last) that the filters need for the rows [from, to) of a block [begin, end).
  std::pair<int, int> remembered(const LocalLevel& walk, int begin, int end, int from,
                                 int to) const;
  double log_slope_goes_on(const LocalLevel& walk, int index) const;
  bool leaves_room(int begin, int cut, int end) const;
  JumpProfile profile(const LocalLevel& walk, int begin, int end, int from, int to, double least,
                      double depth = kInfinity) const;

  // The blocks, and the jumps between their neighbours, that have been looked at as they are.
  using Seen = std::set<std::array<int, 3>>;
  void tidy(LocalLevel& walk, Seen& seen) const;
  bool add(LocalLevel& walk, Seen& seen) const;

  const Settings settings_;
  Monitor& monitor_;
  StructurePrior structure_;
  Ties ties_;
  int most_jumps_;
  std::vector<int> seen_;  // How many values lie before each row.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_WANDER_LEVEL_JUMPS_H_
