#include "search/oversegment.h"

#include <queue>
#include <tuple>

#include "base/large_pages.h"

namespace vsbt {
namespace {

// Cells are joined tile by tile, so that the queue of cuts stays in the processor's cache.
constexpr int kTileCells = 4096;

struct Cell {
  int begin;
  int previous;
  int next;
  int version;      // Counts the changes to the cut at `begin`; -1 once it is gone.
  double evidence;  // Of the cell.
  double joined;    // Of the cell together with the previous one.
};

struct Cut {
  double gain;
  int cell;
  int version;

  bool operator<(const Cut& other) const {
    return std::tie(gain, cell) > std::tie(other.gain, other.cell);
  }
};

}  // namespace

Segments oversegment(const Objective& objective, int cell) {
  const int length = std::max(cell, objective.settings.min_length);
  const int count = std::max(objective.rows() / length, 1);
  Statistics rows = objective.no_rows;
  const auto evidence = [&](int begin, int end) {
    objective.table.fill(begin, end, rows);
    return objective.family.evidence(rows);
  };

  // One more entry marks the end of the series.
  std::vector<Cell> cells = long_vector<Cell>(count + 1);
  for (int i = 0; i <= count; ++i) {
    cells[i] = {i < count ? i * length : objective.rows(), i - 1, i + 1, 0, 0, 0};
    if (i > 0) cells[i - 1].evidence = evidence(cells[i - 1].begin, cells[i].begin);
  }
  std::priority_queue<Cut> weakest;
  int reached = 0;  // Later cuts wait for their tile.
  const auto weigh = [&](int i) {
    if (i == 0 || i > reached) return;
    Cell& right = cells[i];
    const Cell& left = cells[right.previous];
    right.joined = evidence(left.begin, cells[right.next].begin);
    weakest.push({left.evidence + right.evidence - right.joined, i, ++right.version});
  };
  int left_over = count;
  const auto join_weakest = [&](int most_segments) {
    while (!weakest.empty()) {
      const Cut cut = weakest.top();
      Cell& right = cells[cut.cell];
      const bool pays = cut.gain > 0 && cut.gain > -objective.structure.log_cut_odds(left_over) / 2;
      if (pays && left_over <= most_segments) return;
      weakest.pop();
      if (cut.version != right.version) continue;
      right.version = -1;
      cells[right.previous].evidence = right.joined;
      cells[right.previous].next = right.next;
      cells[right.next].previous = right.previous;
      weigh(right.previous);
      weigh(right.next);
      --left_over;
    }
  };
  while (reached + 1 < count) {
    weigh(++reached);
    if (reached % kTileCells == 0) join_weakest(count);
  }
  join_weakest(objective.settings.max_segments());

  std::vector<int> cuts;
  for (int i = cells[0].next; i < count; i = cells[i].next) cuts.push_back(cells[i].begin);
  return segments_between(cuts, objective.rows());
}

}  // namespace vsbt
