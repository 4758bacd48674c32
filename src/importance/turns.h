// What does not last: brief segments, regimes that take turns, and the arcs of a wave.
#ifndef VSBT_IMPORTANCE_TURNS_H_
#define VSBT_IMPORTANCE_TURNS_H_

#include "importance/outline.h"
#include "importance/rule.h"
#include "importance/witnesses.h"

namespace vsbt {

// The rows that a state needs in order to last. A cube root grows with the series and yet leaves
// room for any number of changes: 5 rows of 100, 10 of 1,000, 100 of a million.
inline double lasting_rows(int rows) { return std::cbrt(rows); }

// A refit is given every cut, so none of its cuts is the user's more than another.
inline bool is_imposed(const Objective& objective, int cut) {
  return !objective.settings.only_known && objective.is_known(cut);
}

// The role of each segment. One at an end is cut short by the data, so it never passes, and one
// beside an imposed cut lasts. A burst with a faint tail counts as brief.
std::vector<Role> roles_of(const Partition& partition, const RawSeries& raw,
                           const Witnesses& witnesses, const MarkingRule& rule);

// Whether rows [begin, end) have ups and downs that are large beside their steps. The levels of the
// segments must leave at least the share `least_left` of their deviations.
bool oscillates(const Segments& segments, int begin, int end, const RawSeries& raw,
                const MarkingRule& rule, double least_left = 0);

// How far the ups and downs repeat, from 0 to 1: the highest autocorrelation of the moves of the
// series after its first fall below 0, less what chance gives. A drift or a step adds nothing.
double periodicity(const RawSeries& raw, int rows);

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_TURNS_H_
