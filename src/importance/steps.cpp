#include "importance/steps.h"

#include <set>
#include <utility>

#include "importance/turns.h"

namespace vsbt {
namespace {

// A lasting segment, or a run of steady ones. Passing segments lie between states.
struct State {
  int first;
  int last;
  int rows_before;  // In the states before it.
};

std::vector<State> states_of(const Partition& partition, const std::vector<Role>& roles) {
  std::vector<State> states;
  int rows = 0;
  for (int i = 0; i < partition.size(); ++i) {
    if (roles[i] == Role::kPassing) continue;
    if (i > 0 && roles[i] == Role::kSteady && roles[i - 1] == Role::kSteady) {
      states.back().last = i;
    } else {
      states.push_back({i, i, rows});
    }
    rows += partition[i].length();
  }
  // One more, so that every state has a next.
  states.push_back({partition.size(), partition.size(), rows});
  return states;
}

// The least move of the level that shows beside the others when the whole series is plotted. Any
// less is dwarfed both by the largest step and by half the range of the levels.
double least_visible(const std::vector<State>& states, const std::vector<Role>& roles,
                     const RawSeries& raw) {
  double largest = 0;
  double lowest = kInfinity;
  double highest = -kInfinity;
  double before = kNotANumber;
  for (int i = 0; i + 1 < count_of(states); ++i) {
    if (roles[states[i].first] != Role::kLasting) continue;
    const double level = raw.level(states[i].first);
    largest = std::fmax(largest, std::abs(level - std::exchange(before, level)));
    lowest = std::fmin(lowest, level);
    highest = std::fmax(highest, level);
  }
  return std::min(largest / kDwarfed, (highest - lowest) / (2 * kDwarfed));
}

// Groups of neighbouring states, each named by its first.
class Joining {
 public:
  Joining(const Partition& partition, const std::vector<Role>& roles, const RawSeries& raw,
          const Witnesses& witnesses, double least_step, double least_evidence)
      : partition_(partition),
        objective_(partition.objective()),
        raw_(raw),
        witnesses_(witnesses),
        least_step_(least_step),
        least_evidence_(least_evidence),
        states_(states_of(partition, roles)),
        least_visible_(least_visible(states_, roles, raw)),
        count_(count_of(states_) - 1) {
    for (int i = 0; i < count_; ++i) {
      groups_.push_back({i - 1, i + 1, objective_.table.range(begin_of(i), end_of(i)), kInfinity});
    }
    for (int i = 0; i < count_; ++i) weigh(i);
  }

  std::vector<int> run() {
    while (!queue_.empty()) join_next(queue_.begin()->second);
    std::vector<int> cuts;
    for (int i = groups_[0].next; i < count_; i = groups_[i].next) cuts.push_back(cut_before(i));
    return cuts;
  }

 private:
  struct Group {
    int previous;
    int next;
    Statistics statistics;
    double salience;  // Of the change after it. It is main from 1 on.
  };

  int begin_of(int state) const { return partition_[states_[state].first].begin; }
  int end_of(int state) const { return partition_[states_[state].last].end; }

  std::vector<int> rows_of(int group) const {
    const int skipped = states_[group].rows_before;
    const auto end = states_.begin() + groups_[group].next;
    std::vector<int> rows = spread_sample(end->rows_before - skipped, RawSeries::kSampledRows);
    const auto is_before = [](int row, const State& state) { return row < state.rows_before; };
    for (int& row : rows) {
      const State& own =
          *(std::upper_bound(states_.begin() + group, end, skipped + row, is_before) - 1);
      row += skipped - own.rows_before + partition_[own.first].begin;
    }
    return rows;
  }

  // The evidence that comes of a move of the level which is too small to see. Otherwise 0.
  double flicker_between(int left, int right) const {
    const LocationScale before = raw_.location_scale(rows_of(left), raw_.leading());
    const LocationScale after = raw_.location_scale(rows_of(right), raw_.leading());
    const double step = step_size(before, after);
    if (!(std::abs(after.level - before.level) < least_visible_ && step > 0)) return 0;
    const double rows = states_[groups_[right].next].rows_before - states_[left].rows_before;
    const double share = (states_[right].rows_before - states_[left].rows_before) / rows;
    return rows / 2 * std::log1p(share * (1 - share) * square(step));
  }

  // The position is free, since the search has paid for it.
  double evidence_between(int left, int right) const {
    const Family& family = objective_.family;
    const Statistics& before = groups_[left].statistics;
    const Statistics& after = groups_[right].statistics;
    const int cut = end_of(right - 1);
    const bool staked = cut == begin_of(right) && !objective_.is_known(cut);
    return family.evidence(before) + family.evidence(after) - family.evidence(before, after) +
           (staked ? objective_.log_prior_at(cut) : 0) + std::log(objective_.rows());
  }

  // How far the raw values show it.
  double plainness_between(int left, int right) const {
    const Boundary at{begin_of(left), end_of(right - 1), begin_of(right),
                      end_of(groups_[right].next - 1)};
    return std::max(witnesses_.suddenness(at),
                    witnesses_.largest_step(at, rows_of(left), rows_of(right)) / least_step_);
  }

  void weigh(int left) {
    Group& group = groups_[left];
    queue_.erase({group.salience, left});
    if (group.next == count_ || is_imposed(objective_, end_of(group.next - 1))) return;
    group.salience = evidence_between(left, group.next) / least_evidence_;
    if (group.salience >= 1) group.salience -= flicker_between(left, group.next) / least_evidence_;
    if (group.salience < 1)
      group.salience = std::max(group.salience, plainness_between(left, group.next));
    if (group.salience < 1) queue_.emplace(group.salience, left);
  }

  void join_next(int left) {
    Group& group = groups_[left];
    const Group& next = groups_[group.next];
    queue_.erase({next.salience, group.next});
    group.statistics += next.statistics;
    group.next = next.next;
    if (group.next < count_) groups_[group.next].previous = left;
    weigh(left);
    if (group.previous >= 0) weigh(group.previous);
  }

  // Each passing segment between two states goes with the one whose level is nearer.
  int cut_before(int state) const {
    if (raw_.columns() > 1) return likeliest_cut_before(state);
    const int left = states_[state - 1].last;
    const int right = states_[state].first;
    int best = left;
    double distance = 0;
    double least = 0;
    for (int i = left + 1; i < right; ++i) {
      distance += partition_[i].length() * (std::abs(raw_.level(i) - raw_.level(left)) -
                                            std::abs(raw_.level(i) - raw_.level(right)));
      if (distance < least) std::tie(best, least) = std::pair(i, distance);
    }
    return best;
  }

  // Several columns have no one level, so it goes with the one that explains it better.
  int likeliest_cut_before(int state) const {
    const int first = states_[state - 1].last;
    Column evidence(states_[state].first - first);
    for (int i = 0; i < evidence.size(); ++i) {
      const int cut = partition_[first + i].end;
      evidence[i] = objective_.family.evidence(objective_.table.range(begin_of(state - 1), cut)) +
                    objective_.family.evidence(objective_.table.range(cut, end_of(state))) +
                    objective_.log_prior_at(cut);
    }
    int best = 0;
    evidence.maxCoeff(&best);
    return first + best;
  }

  const Partition& partition_;
  const Objective& objective_;
  const RawSeries& raw_;
  const Witnesses& witnesses_;
  const double least_step_;
  const double least_evidence_;
  const std::vector<State> states_;
  const double least_visible_;
  const int count_;
  std::vector<Group> groups_;
  std::set<std::pair<double, int>> queue_;
};

}  // namespace

std::vector<int> main_steps(const Partition& partition, const std::vector<Role>& roles,
                            const RawSeries& raw, const Witnesses& witnesses, double least_step,
                            double least_evidence) {
  return Joining(partition, roles, raw, witnesses, least_step, least_evidence).run();
}

}  // namespace vsbt
