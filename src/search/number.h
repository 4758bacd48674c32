// The search when the number of changes is given: `Settings::n_changes`. Each result has that
// number, unless there is no room for it.
#ifndef VSBT_SEARCH_NUMBER_H_
#define VSBT_SEARCH_NUMBER_H_

#include "search/partition.h"

namespace vsbt {

// For a fit to part of the rows, or to what the changes leave.
inline Settings without_number(Settings settings) {
  settings.n_changes.reset();
  return settings;
}

// Drops the weakest cuts or adds the strongest, and then moves and labels them.
Partition with_number(const Objective& objective, const Segments& segments);

// The same, and then trades cuts for others anywhere, for as long as the score rises.
Partition best_with_number(const Objective& objective, const Segments& segments);

}  // namespace vsbt

#endif  // VSBT_SEARCH_NUMBER_H_
