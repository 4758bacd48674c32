#include "greedy.h"

namespace vsbt {
namespace {

constexpr int kPaperDepth = 5;

void collect_cuts(const Model& model, int begin, int end, int depth, std::vector<int>& cuts) {
  const int cut = depth > 0 ? greedy_cut(model, begin, end) : end;
  if (cut == end) return;
  collect_cuts(model, begin, cut, depth - 1, cuts);
  cuts.push_back(cut);
  collect_cuts(model, cut, end, depth - 1, cuts);
}

// Returns the log marginal likelihood of the rows, with the cuts that it adds.
double collect_useful_cuts(const Model& model, int begin, int end, int depth,
                           std::vector<int>& cuts) {
  const double whole = model.regime.evidence(model.table.range(begin, end));
  const int cut = depth > 0 ? greedy_cut(model, begin, end) : end;
  if (cut == end) return whole;
  const std::size_t before = cuts.size();
  double divided = collect_useful_cuts(model, begin, cut, depth - 1, cuts);
  cuts.push_back(cut);
  divided += collect_useful_cuts(model, cut, end, depth - 1, cuts);
  if (divided <= whole) cuts.resize(before);
  return std::max(whole, divided);
}

}  // namespace

std::vector<int> pruned_greedy_cuts(const Model& model, int depth) {
  std::vector<int> cuts;
  collect_useful_cuts(model, 0, model.rows(), depth, cuts);
  return cuts;
}

int greedy_cut(const Model& model, int begin, int end) {
  Statistics left = model.no_rows;
  Statistics right = model.no_rows;
  int best_cut = end;
  double best = -kInfinity;
  for (int cut = begin + model.settings.min_length; cut <= end - model.settings.min_length; ++cut) {
    model.table.fill(begin, cut, left);
    model.table.fill(cut, end, right);
    if (row_count(left) < 0.5 || row_count(right) < 0.5) continue;
    const double evidence = model.regime.evidence(left) + model.regime.evidence(right);
    if (evidence <= best) continue;
    best = evidence;
    best_cut = cut;
  }
  return best_cut;
}

std::vector<int> greedy_cuts(const Model& model) {
  const bool limited = model.settings.max_segments() < model.rows();
  std::vector<int> cuts;
  collect_cuts(model, 0, model.rows(),
               limited ? model.settings.max_depth : std::min(model.settings.max_depth, kPaperDepth),
               cuts);
  return cuts;
}

}  // namespace vsbt
