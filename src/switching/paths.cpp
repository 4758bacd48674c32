#include "switching/paths.h"

#include <tuple>
#include <utility>

#include "switching/remainders.h"

namespace vsbt {
namespace {

// So many paths are followed, each with an even share of the posterior. Among many switches they
// are fewer, so that all together make no more than `kFollowedSwitches`.
constexpr double kMostFollowedPaths = 1000;
constexpr double kFewestFollowedPaths = 40;
constexpr double kFollowedSwitches = 2e5;

// A chain has from two to six switches or so, and ends where the regime is surest.
constexpr double kFewestSwitchesInChain = 2;
constexpr double kMostSwitchesInChain = 6;

// Steps at which the regime is taken as known, which makes the paths between them independent.
Segments anchors_in(const MarkovFit& fit, const Segments& listed, const ChainSteps& steps) {
  const Matrix& membership = fit.membership;
  const double rate = fit.switches() / steps.size();
  Segments anchors;
  double passed = 0;
  Segment best{};
  double surest = -1;
  double passed_at_best = 0;
  for (const auto& [begin, end, regime] : listed) {
    const int first = steps.step_of(begin);
    for (int t = std::max(first, 1); t < steps.step_of(end); ++t) {
      // The memberships miss the switches that could be anywhere, and the rate their bunching.
      passed += ((membership.row(t) - membership.row(t - 1)).cwiseAbs().sum() / 2 + rate) / 2;
      const bool has_room = t + 1 - fit.dwell >= first;
      if (passed > kFewestSwitchesInChain && has_room && membership(t, regime) > surest) {
        best = {t + 1 - fit.dwell, t + 1, regime};
        surest = membership(t, regime);
        passed_at_best = passed;
      }
      if (passed < kMostSwitchesInChain || surest < 0) continue;
      anchors.push_back(best);
      passed -= passed_at_best;
      surest = -1;
    }
  }
  return anchors;
}

// Multiples of two numbers that fractions approximate badly. Any run of them covers the unit square
// far more evenly than random draws do.
struct EvenPoints {
  void advance() {
    first = std::fmod(first + kGoldenRatio, 1);
    second = std::fmod(second + std::sqrt(2.0), 1);
  }

  double first = 0.5;
  double second = 0.5;
};

// Follows paths from switch to switch. Each takes the next of the even points for when it leaves
// its regime, and for where it goes.
class PathFollower {
 public:
  PathFollower(const PathWeights& weights, int paths)
      : rest_(weights),
        dwell_(weights.dwell),
        hazard_(weights.size() + 1, weights.regimes()),
        paths_(paths),
        shares_(weights.regimes()) {
    for (int k = 0; k < weights.regimes(); ++k) {
      hazard_(0, k) = 0;
      for (int t = 0; t < weights.size(); ++t) {
        const double own = rest_.free(t, k) - rest_.going(t, k, k);
        hazard_(t + 1, k) = hazard_(t, k) + std::clamp(own, 0.0, -kNegligibleLog);
      }
    }
  }

  // A step, and the regimes before and at it.
  using Switch = std::tuple<int, int, int>;
  static constexpr Switch kNoSwitch{-1, -1, -1};
  // How many paths have had so many switches, the last of them this, and the next one that.
  using Flow = std::map<std::tuple<int, Switch, Switch>, int>;

  // From the anchor, or from the start if there is none, to before step `end`.
  Flow follow(const Segment* anchor, int end) {
    Flow flow;
    std::vector<Switch> reached(paths_, kNoSwitch);
    for (int count = 0; !reached.empty(); ++count) {
      for (Switch& last : reached) {
        points_.advance();
        Switch next = kNoSwitch;
        if (count > 0) {
          next = next_switch(std::get<2>(last), std::get<0>(last) + dwell_, end);
        } else if (anchor != nullptr) {
          next = next_switch(anchor->regime, anchor->end, end);
        } else {
          const double chance = (static_cast<double>(&last - reached.data()) + 0.5) / paths_;
          const int regime = pick(chance, [this](int k) { return rest_.starting(k); });
          next = next_switch(regime, rest_.at_ends(), end);
        }
        ++flow[{count, std::exchange(last, next), next}];
      }
      reached.erase(std::remove(reached.begin(), reached.end(), kNoSwitch), reached.end());
      std::sort(reached.begin(), reached.end());
    }
    return flow;
  }

 private:
  // The regime at this quantile of their weights.
  template <typename Weight>
  int pick(double chance, Weight log_weight) {
    for (int k = 0; k < count_of(shares_); ++k) shares_[k] = log_weight(k);
    int picked = 0;
    shares_ = (shares_ - shares_.maxCoeff(&picked)).unaryExpr(&exp_or_zero);
    chance *= shares_.sum();
    for (int k = 0; k < count_of(shares_); ++k) {
      if ((chance -= shares_[k]) < 0) return k;
    }
    return picked;
  }

  // Of a path that may leave its regime at step `first`, or later.
  Switch next_switch(int regime, int first, int end) {
    if (first >= end) return kNoSwitch;
    const double* hazard = hazard_.col(regime).data();
    const double lasts = hazard[first] - std::log1p(-points_.first);
    const int t =
        static_cast<int>(std::upper_bound(hazard + first, hazard + end + 1, lasts) - hazard) - 1;
    if (t == end) return kNoSwitch;
    return {t, regime, pick(points_.second, [&](int k) {
              return k == regime ? -kInfinity : rest_.going(t, regime, k);
            })};
  }

  Remainders<SumOfPaths> rest_;
  int dwell_;
  Matrix hazard_;  // Of leaving each regime, summed over the steps before.
  int paths_;
  EvenPoints points_;
  Column shares_;
};

Chain chain_of_flow(const PathFollower::Flow& flow, const std::vector<PathFollower::Switch>& listed,
                    const ChainSteps& steps, int paths) {
  std::map<PathFollower::Switch, int> numbers{{PathFollower::kNoSwitch, kNoSite}};
  for (const auto& [move, going] : flow) numbers.try_emplace(std::get<2>(move));
  for (const PathFollower::Switch& own : listed) numbers.try_emplace(own);
  Chain chain;
  for (auto& [own, number] : numbers) {
    if (own == PathFollower::kNoSwitch) continue;
    const auto& [step, before, after] = own;
    number = count_of(chain.sites);
    const bool is_listed = std::binary_search(listed.begin(), listed.end(), own);
    chain.sites.push_back(
        {steps.row_of(step), steps.row_of(step), 1, {}, is_listed, 0, before, after});
  }
  for (const auto& [move, going] : flow) {
    const auto& [count, last, next] = move;
    chain.edges.push_back({count, numbers[last], numbers[next], 1.0 * going / paths});
  }
  return chain;
}

}  // namespace

Segments likeliest_path(const PathWeights& weights) {
  const ChainSteps& steps = weights.steps;
  const Remainders<BestOfPaths> rest(weights);
  int regime = 0;
  for (int k = 1; k < weights.regimes(); ++k) {
    if (rest.starting(k) > rest.starting(regime)) regime = k;
  }
  const int rows = steps.objective().rows();
  Segments path{{0, rows, regime}};
  for (int t = rest.at_ends(); t < steps.size(); ++t) {
    int next = regime;
    for (int k = 0; k < weights.regimes(); ++k) {
      if (rest.going(t, regime, k) > rest.going(t, regime, next)) next = k;
    }
    if (std::exchange(regime, next) == next) continue;
    path.back().end = steps.row_of(t);
    path.push_back({steps.row_of(t), rows, regime});
    t += weights.dwell - 1;
  }
  const std::vector<int> cuts = cuts_of(path);
  for (const MarkedStep& mark : steps.marked()) {
    if (!std::binary_search(cuts.begin(), cuts.end(), steps.row_of(mark.step))) return {};
  }
  return path;
}

Chains chains_of_paths(PathWeights weights, const MarkovFit& fit, const Segments& listed,
                       double share) {
  const ChainSteps& steps = weights.steps;
  const double switches = fit.switches() + 1;
  const auto paths = static_cast<int>(
      std::max(std::min(kMostFollowedPaths * std::sqrt(share), kFollowedSwitches / switches),
               kFewestFollowedPaths));
  const Segments anchors = anchors_in(fit, listed, steps);
  for (const Segment& anchor : anchors) weights.pin(anchor);
  PathFollower follower(weights, paths);
  Chains chains;
  for (int i = 0, next = 1; i <= count_of(anchors); ++i) {
    const int end = i < count_of(anchors) ? anchors[i].end : steps.size();
    std::vector<PathFollower::Switch> own;
    for (; next < count_of(listed) && listed[next].begin < steps.row_of(end); ++next) {
      own.emplace_back(steps.step_of(listed[next].begin), listed[next - 1].regime,
                       listed[next].regime);
    }
    const PathFollower::Flow flow = follower.follow(i > 0 ? &anchors[i - 1] : nullptr, end);
    steps.objective().monitor.tick(200 * flow.size());
    Chain chain = chain_of_flow(flow, own, steps, paths);
    if (!chain.sites.empty()) chains.push_back(std::move(chain));
  }
  return chains;
}

}  // namespace vsbt
