#include "search/greedy.h"

namespace vsbt {
namespace {

constexpr int kPaperDepth = 5;

void collect_cuts(const Objective& objective, int begin, int end, int depth,
                  std::vector<int>& cuts) {
  const int cut = depth > 0 ? greedy_cut(objective, begin, end) : end;
  if (cut == end) return;
  collect_cuts(objective, begin, cut, depth - 1, cuts);
  cuts.push_back(cut);
  collect_cuts(objective, cut, end, depth - 1, cuts);
}

// Returns the log marginal likelihood of the rows, with the cuts that it adds.
double collect_useful_cuts(const Objective& objective, int begin, int end, int depth,
                           std::vector<int>& cuts) {
  const double whole = objective.family.evidence(objective.table.range(begin, end));
  const int cut = depth > 0 ? greedy_cut(objective, begin, end) : end;
  if (cut == end) return whole;
  const std::size_t before = cuts.size();
  double divided = collect_useful_cuts(objective, begin, cut, depth - 1, cuts);
  cuts.push_back(cut);
  divided += collect_useful_cuts(objective, cut, end, depth - 1, cuts);
  if (divided <= whole) cuts.resize(before);
  return std::max(whole, divided);
}

}  // namespace

std::vector<int> pruned_greedy_cuts(const Objective& objective, int depth) {
  std::vector<int> cuts;
  collect_useful_cuts(objective, 0, objective.rows(), depth, cuts);
  return cuts;
}

int greedy_cut(const Objective& objective, int begin, int end) {
  Statistics left = objective.no_rows;
  Statistics right = objective.no_rows;
  int best_cut = end;
  double best = -kInfinity;
  for (int cut = begin + objective.settings.min_length; cut <= end - objective.settings.min_length;
       ++cut) {
    objective.table.fill(begin, cut, left);
    objective.table.fill(cut, end, right);
    if (row_count(left) < 0.5 || row_count(right) < 0.5) continue;
    const double evidence = objective.family.evidence(left) + objective.family.evidence(right);
    if (evidence <= best) continue;
    best = evidence;
    best_cut = cut;
  }
  return best_cut;
}

std::vector<int> greedy_cuts(const Objective& objective) {
  const bool limited = objective.settings.max_segments() < objective.rows();
  std::vector<int> cuts;
  collect_cuts(
      objective, 0, objective.rows(),
      limited ? objective.settings.max_depth : std::min(objective.settings.max_depth, kPaperDepth),
      cuts);
  return cuts;
}

}  // namespace vsbt
