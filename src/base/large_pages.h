// Asks Linux to back long arrays with large pages. Faulting in small pages is nearly a third of
// a plain fit of ten million rows. Where the kernel gives large ones only on request ("madvise"),
// this saves a sixth of that fit's processor time: 1.9 s against 2.2 s. At a million rows it saves
// nothing to speak of.
#ifndef VSBT_BASE_LARGE_PAGES_H_
#define VSBT_BASE_LARGE_PAGES_H_

#include "base/numerics.h"

namespace vsbt {

// For memory that has not been written yet.
void prefer_large_pages_for(void* start, std::size_t bytes);

template <typename Item>
void prefer_large_pages(Item* start, Eigen::Index count) {
  prefer_large_pages_for(start, sizeof(Item) * count);
}

template <typename Item>
std::vector<Item> long_vector(int count) {
  std::vector<Item> items;
  items.reserve(count);
  prefer_large_pages(items.data(), count);
  items.resize(count);
  return items;
}

// Evaluates an expression with an entry for each row into such memory.
template <typename Expression>
Column long_column(const Expression& values) {
  Column column(values.size());
  prefer_large_pages(column.data(), column.size());
  column = values;
  return column;
}

}  // namespace vsbt

#endif  // VSBT_BASE_LARGE_PAGES_H_
