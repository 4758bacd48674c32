#include "switching/paths.h"

#include <random>
#include <tuple>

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

// Follows paths from switch to switch. Those that are at one place go on at evenly spaced quantiles
// of what may follow, so the shares are far nearer to the probabilities than random draws' are.
class PathFollower {
 public:
  PathFollower(const PathWeights& weights, int paths)
      : rest_(weights),
        dwell_(weights.dwell),
        hazard_(weights.size() + 1, weights.regimes()),
        paths_(paths) {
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
    std::map<Switch, int> arrived;
    if (anchor != nullptr) go_on(anchor->regime, anchor->end, end, paths_, arrived);
    if (anchor == nullptr) start(end, arrived);
    for (const auto& [next, paths] : arrived) flow[{0, kNoSwitch, next}] = paths;
    for (int count = 1; !arrived.empty(); ++count) {
      for (const auto& [last, paths] : std::exchange(arrived, {})) {
        if (last == kNoSwitch) continue;
        std::map<Switch, int> own;
        go_on(std::get<2>(last), std::get<0>(last) + dwell_, end, paths, own);
        for (const auto& [next, going] : own) {
          flow[{count, last, next}] = going;
          arrived[next] += going;
        }
      }
    }
    return flow;
  }

 private:
  int regimes() const { return static_cast<int>(hazard_.cols()); }
  double uniform() { return (static_cast<double>(bits_() >> 12U) + 0.5) * 0x1p-52; }

  // Shares out so many paths among the regimes, by their `log_weight`.
  template <typename Weight, typename Take>
  void share_out(int paths, Weight log_weight, Take take) {
    Column weight = Column::NullaryExpr(regimes(), [&](Eigen::Index k) { return log_weight(k); });
    weight = (weight - weight.maxCoeff()).unaryExpr(&exp_or_zero);
    const double each = paths / weight.sum();
    double through = uniform();
    for (int k = 0, given = 0; k < regimes(); ++k) {
      through += each * weight[k];
      const int own = std::min(static_cast<int>(through), paths) - given;
      if (own > 0) take(k, own);
      given += own;
    }
  }

  void start(int end, std::map<Switch, int>& arrived) {
    share_out(
        paths_, [this](int k) { return rest_.starting(k); },
        [&](int k, int paths) { go_on(k, rest_.at_ends(), end, paths, arrived); });
  }

  // These paths may leave their regime at step `first`, or later.
  void go_on(int regime, int first, int end, int paths, std::map<Switch, int>& arrived) {
    const double* hazard = hazard_.col(regime).data();
    const double offset = uniform();
    first = std::min(first, end);
    for (int gone = 0; gone < paths;) {
      const double lasts = hazard[first] - std::log1p(-(gone + offset) / paths);
      const auto t =
          static_cast<int>(std::upper_bound(hazard + first, hazard + end + 1, lasts) - hazard) - 1;
      if (t == end) {
        arrived[kNoSwitch] += paths - gone;
        return;
      }
      const double through = -std::expm1(hazard[first] - hazard[t + 1]) * paths - offset;
      const int leaving = std::clamp(static_cast<int>(std::ceil(through)), gone + 1, paths) - gone;
      share_out(
          leaving, [&](int k) { return k == regime ? -kInfinity : rest_.going(t, regime, k); },
          [&](int k, int own) {
            arrived[{t, regime, k}] += own;
          });
      gone += leaving;
    }
  }

  Remainders<SumOfPaths> rest_;
  int dwell_;
  Matrix hazard_;  // Of leaving each regime, summed over the steps before.
  int paths_;
  // A fit is the same every time.
  std::mt19937_64 bits_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp)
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

// Nothing says where in a gap a switch lies, so it is dated by the last value before. A spell that
// has no value is not listed.
Segments dated_by_values(const Segments& path, const Objective& objective) {
  const auto is_free = [&objective](int cut) { return objective.log_prior_at(cut) == 0; };
  const int shortest = shortest_spell(objective.settings);
  Segments dated{path.front()};
  for (int i = 1; i < count_of(path); ++i) {
    Segment own = path[i];
    int cut = own.begin;
    while (cut > dated.back().begin && is_free(cut) && !objective.family.has_value(cut - 1)) --cut;
    if (cut == dated.back().begin && is_free(cut)) {
      dated.pop_back();
    } else {
      cut = objective.ties().edge_after(std::max(cut, dated.back().begin + shortest));
      dated.back().end = cut;
    }
    own.begin = cut;
    if (!dated.empty() && dated.back().regime == own.regime) {
      dated.back().end = own.end;
    } else {
      dated.push_back(own);
    }
  }
  const Segment last = dated.back();
  if (dated.size() > 1 && is_free(last.begin) &&
      row_count(objective.table.range(last.begin, last.end)) == 0) {
    dated.pop_back();
    dated.back().end = last.end;
  }
  return dated;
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
  path = dated_by_values(path, steps.objective());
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
