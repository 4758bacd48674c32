#include "tree/routing.h"

#include <numeric>

namespace vsbt {
namespace {

// In a larger tree the sums over sure rows are rougher, since no one gate is looked at.
constexpr int kManyNodes = 2000;

struct Point {
  double row;
  double weight;
};

// Stands for a sum over rows [begin, end) by three points, exactly for polynomials up to degree 5.
void add_panel(int begin, int end, std::vector<Point>& points) {
  const double count = end - begin;
  if (count <= 3) {
    for (int t = begin; t < end; ++t) points.push_back({static_cast<double>(t), 1});
    return;
  }
  const double middle = (begin + end - 1) / 2.0;
  const double offset = std::sqrt((3 * square(count) - 7) / 20);
  const double side = count * (square(count) - 1) / (24 * square(offset));
  points.insert(points.end(),
                {{middle - offset, side}, {middle, count - 2 * side}, {middle + offset, side}});
}

// A gate's terms vary on the scale of the distance from its cut, so panels grow with that distance.
void add_panels(int begin, int end, int cut, bool coarse, std::vector<Point>& points) {
  while (begin < end) {
    const int distance = std::abs(begin - cut);
    const int fine = begin >= cut ? distance / 2 : distance / 3;
    const int rough = begin >= cut ? 3 * distance : 3 * distance / 4;
    const int length = std::clamp(coarse ? rough : fine, 1, end - begin);
    add_panel(begin, begin + length, points);
    begin += length;
  }
}

std::vector<int> rows_in_bands(const Tree& tree, int rows) {
  std::vector<std::pair<int, int>> bands;
  for (const Node& node : tree) bands.emplace_back(node.band_begin, std::min(node.band_end, rows));
  std::sort(bands.begin(), bands.end());
  std::vector<int> soft;
  for (const auto& [begin, end] : bands) {
    for (int t = soft.empty() ? begin : std::max(begin, soft.back() + 1); t < end; ++t) {
      soft.push_back(t);
    }
  }
  return soft;
}

}  // namespace

Routing::Routing(const Objective& objective, const Tree& tree)
    : objective_(objective),
      tree_(tree),
      states_(tree.size()),
      statistics_(objective.table.statistics_size(), count_of(tree)) {
  const std::vector<int> all_soft = rows_in_bands(tree, objective.rows());
  soft_statistics_.resize(statistics_.rows(), count_of(all_soft));
  Statistics one_row = objective.no_rows;
  for (int i = 0; i < count_of(all_soft); ++i) {
    one_row.setZero();
    objective.table.source().accumulate(all_soft[i], all_soft[i] + 1, one_row);
    soft_statistics_.col(i) = one_row;
    objective.monitor.tick(10 * one_row.size());
  }
  states_[0].end = objective.rows();
  for (int s = 0; s < count_of(tree); ++s) {
    list_soft_rows(s, all_soft);
    lay_out(s);
    objective.monitor.tick(50 * (count_of(states_[s].rows) + 10));
  }
  spread_reach();
}

void Routing::list_soft_rows(int s, const std::vector<int>& all_soft) {
  const Node& node = tree_[s];
  State& state = states_[s];
  const std::vector<int> none;
  const std::vector<int>& above = s > 0 ? states_[node.parent].rows : none;
  if (s > 0) {
    const Node& parent = tree_[node.parent];
    const State& outer = states_[node.parent];
    const bool is_left = parent.left == s;
    state.begin = is_left ? outer.begin : std::clamp(parent.band_begin, outer.begin, outer.end);
    state.end = is_left ? std::clamp(parent.band_end, outer.begin, outer.end) : outer.end;
  }
  const int band_begin = std::clamp(node.band_begin, state.begin, state.end);
  std::vector<int> band(std::clamp(node.band_end, state.begin, state.end) - band_begin);
  std::iota(band.begin(), band.end(), band_begin);
  auto inherited = std::lower_bound(above.begin(), above.end(), state.begin);
  std::set_union(inherited, std::lower_bound(above.begin(), above.end(), state.end), band.begin(),
                 band.end(), std::back_inserter(state.rows));
  for (const int t : state.rows) {
    const bool is_inherited = inherited != above.end() && *inherited == t;
    state.source.push_back(is_inherited ? static_cast<int>(inherited++ - above.begin()) : -1);
    state.column.push_back(
        static_cast<int>(std::lower_bound(all_soft.begin(), all_soft.end(), t) - all_soft.begin()));
  }
}

void Routing::lay_out(int s) {
  const Node& node = tree_[s];
  State& state = states_[s];
  const int soft = count_of(state.rows);
  std::vector<Point> points;
  for (const int t : state.rows) points.push_back({static_cast<double>(t), 1});
  state.sure = objective_.no_rows;
  for (int i = 0; i <= soft; ++i) {
    const int begin = i > 0 ? state.rows[i - 1] + 1 : state.begin;
    const int end = i < soft ? state.rows[i] : state.end;
    if (begin == end) continue;
    state.sure += objective_.table.range(begin, end);
    if (node.gate_prior) add_panels(begin, end, node.cut, count_of(tree_) > kManyNodes, points);
  }
  const int count = count_of(points);
  state.reach.resize(count);
  for (int i = 0; i < count; ++i) state.reach[i] = points[i].weight;
  if (!node.gate_prior) return;
  Column times(count);
  for (int i = 0; i < count; ++i) times[i] = points[i].row + 1 - node.origin;
  const double crossing = node.cut + 0.5 - node.origin;
  state.right = (times > crossing).cast<double>();
  state.gate =
      Gate(*node.gate_prior, {node.start_slope, -node.start_slope * crossing}, std::move(times));
  if (node.shares.size() > 0) state.gate.trust_start();
  for (int i = 0; i < soft && node.shares.size() > 0; ++i) {
    const int t = state.rows[i];
    if (t >= node.band_begin && t < node.band_end)
      state.right[i] = node.shares[t - node.shares_begin];
  }
  state.left_message = state.right_message = state.turn_terms = Column::Zero(count);
}

void Routing::fit_gates() {
  for (int s = 0; s < count_of(tree_); ++s) {
    State& state = states_[s];
    if (tree_[s].gate_prior) state.gate.fit(state.reach, state.right, objective_.monitor);
  }
}

void Routing::update_gates() {
  for (int s = 0; s < count_of(tree_); ++s) {
    State& state = states_[s];
    if (tree_[s].gate_prior) state.gate.update(state.reach, state.right);
    objective_.monitor.tick(20 * state.reach.size());
  }
}

// varpi' = varrho / sum of varrho. Returns ln of that sum.
double Routing::choose_turn(const Node& node, State& state, int i) {
  const double log_left = state.gate.log_left(i);
  const double log_right = state.gate.log_right(i);
  const double left = log_left + state.left_message[i];
  const double right = log_right + state.right_message[i];
  if (i >= count_of(state.rows) || state.rows[i] < node.band_begin ||
      state.rows[i] >= node.band_end) {
    state.turn_terms[i] = state.right[i] > 0 ? log_right : log_left;
    return state.right[i] > 0 ? right : left;
  }
  const double gap = std::abs(right - left);
  const double odds = gap < -kNegligibleLog ? std::exp(-gap) : 0;
  const double unlikely = odds / (1 + odds);
  const double excess = log_one_plus(odds);
  const double turn = state.right[i] = right > left ? 1 - unlikely : unlikely;
  state.turn_terms[i] = turn * log_right + (1 - turn) * log_left + excess + unlikely * gap;
  return std::max(left, right) + excess;
}

void Routing::update_paths(const Matrix& leaf_forms) {
  for (int s = count_of(tree_) - 1; s >= 0; --s) {
    const Node& node = tree_[s];
    State& state = states_[s];
    for (int i = 0; i < state.reach.size(); ++i) {
      const double below = node.gate_prior ? choose_turn(node, state, i) : 0;
      if (i >= count_of(state.rows) || state.source[i] < 0) continue;
      State& parent = states_[node.parent];
      Column& messages = tree_[node.parent].left == s ? parent.left_message : parent.right_message;
      messages[state.source[i]] =
          below + leaf_forms.col(s).dot(soft_statistics_.col(state.column[i]));
    }
    objective_.monitor.tick((leaf_forms.rows() + 30) * state.reach.size());
  }
  spread_reach();
}

void Routing::spread_reach() {
  for (int s = 0; s < count_of(tree_); ++s) {
    State& state = states_[s];
    auto sum = statistics_.col(s);
    sum = state.sure;
    for (int i = 0; i < count_of(state.rows); ++i) {
      const int source = state.source[i];
      if (source >= 0) {
        const State& parent = states_[tree_[s].parent];
        const double right = parent.right[source];
        state.reach[i] =
            parent.reach[source] * (tree_[tree_[s].parent].left == s ? 1 - right : right);
      }
      if (state.reach[i] > 0) sum += state.reach[i] * soft_statistics_.col(state.column[i]);
    }
    objective_.monitor.tick(sum.size() * state.reach.size());
  }
}

double Routing::bound_terms() const {
  double sum = 0;
  for (int s = 0; s < count_of(tree_); ++s) {
    const State& state = states_[s];
    if (tree_[s].gate_prior)
      sum += (state.reach * state.turn_terms).sum() - state.gate.divergence();
  }
  return sum;
}

Column Routing::band_turns(int s) const {
  const Node& node = tree_[s];
  const State& state = states_[s];
  // Rows of the band that cannot reach the node may turn either way.
  Column turns = Column::Zero(node.band_end - node.band_begin);
  for (int i = 0; i < count_of(state.rows); ++i) {
    const int place = state.rows[i] - node.band_begin;
    if (place >= 0 && place < turns.size()) turns[place] = state.right[i];
  }
  return turns;
}

}  // namespace vsbt
