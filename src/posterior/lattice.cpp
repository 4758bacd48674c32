#include "posterior/lattice.h"

#include <array>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

namespace vsbt {
namespace {

// Of the paths to one site with one number of cuts, so many labellings go on.
constexpr int kFineLabellings = 8;
constexpr int kRoughLabellings = 2;
// And none that has less than exp(-8), a three-thousandth, of the best path's probability.
constexpr double kPathDepth = 8;
// A segment adds under a ten-millionth, exp(-16), if it ends so far behind the best at its site.
constexpr double kArcDepth = 16;
// The finer the sum, the more paths keep their own rows. With 24 cells, they are those that have a
// twentieth of the best labelling's probability.
constexpr double kApartDepthOfCell = 1.0 / 8;
// A segment that has fallen behind can win back no more than a cut and a regime cost.
constexpr double kRegimeCost = 6;
// The regimes outside that a piece may join, beside those of the listed segments that it touches.
constexpr int kNearestOutside = 3;

// The paths that cut at one site after the same labels.
struct PathEnd {
  int site = kNoSite;
  int count = 0;    // Of their cuts.
  int parent = -1;  // Where a typical one came from.
  int label = kNewRegime;
  std::uint64_t labels = 0;  // A hash of them all.
  bool is_listed = true;     // One of them follows the listed segments.
  Pool pool{};               // The last regime, with its rows outside and along that path.
  LabelCounts counts{};
  double log_prior = 0;
  double forward = 0;
  // What the prior gains by one more segment in a regime that has so many, once that is known.
  std::array<double, 4> prior_gains{kNotANumber, kNotANumber, kNotANumber, kNotANumber};
};

// One more segment, with its share of all that reaches `to`.
struct Arc {
  int from;
  int to;
  double share;
};

class Lattice {
 public:
  Lattice(const Partition& partition, const Reach& reach, const std::vector<ScoredSite>& sites,
          const Scope& scope, int cells);

  std::vector<Edge> edges() const;

 private:
  // An arc that has no end yet.
  struct Extension {
    int from;
    int label;
    std::uint64_t labels;
    double forward;
    double evidence;  // Of the regime with the new segment.
    bool is_listed;
  };

  int cut_at(int site) const {
    if (site == kNoSite) return partition_[reach_.first].begin;
    return site < count_of(sites_) ? sites_[site].site.cut : partition_[reach_.last].end;
  }
  const Pool& pool_of(int label, int end) const;
  void lift_segments();
  void extend(int from, int to, std::vector<Extension>& extensions);
  void settle(int site, std::vector<Extension>& extensions);
  void close_hopeless(int to, std::vector<int>& open, std::vector<Extension>& extensions) const;
  double prior_gain(PathEnd& path, int uses) const;
  void join(int site, const std::vector<Extension>& extensions, int first, int last);
  PathEnd path_end(int site, const Extension& typical);

  const Partition& partition_;
  const Objective& objective_;
  const Reach reach_;
  const std::vector<ScoredSite>& sites_;
  const Scope& scope_;
  const int labellings_;
  const double apart_;
  const double highest_price_;
  const int first_new_label_;
  const Pool unused_;
  std::map<int, Pool> lifted_;  // What is left outside of the regimes of the listed segments.
  std::vector<int> listed_labels_;
  std::vector<PathEnd> ends_;
  std::vector<int> first_end_;  // Of each site, counting from the start.
  std::vector<Arc> arcs_;
  Statistics rows_;
};

Lattice::Lattice(const Partition& partition, const Reach& reach,
                 const std::vector<ScoredSite>& sites, const Scope& scope, int cells)
    : partition_(partition),
      objective_(partition.objective()),
      reach_(reach),
      sites_(sites),
      scope_(scope),
      labellings_(cells > 0 ? kFineLabellings : kRoughLabellings),
      apart_(cells * kApartDepthOfCell),
      highest_price_(reach.last > reach.first ? highest_price(scope.misfit) : 0),
      first_new_label_(count_of(partition.pools())),
      unused_{objective_.no_rows},
      first_end_{0, 1},
      rows_(objective_.no_rows) {
  lift_segments();
  std::vector<int> open{kNoSite};
  std::vector<Extension> extensions;
  for (int to = 0; to <= count_of(sites); ++to) {
    extensions.clear();
    for (const int from : open) extend(from, to, extensions);
    if (!scope.fixes_count && !extensions.empty()) close_hopeless(to, open, extensions);
    settle(to, extensions);
    open.push_back(to);
  }
}

// Leaves out the sites, and the extensions, that could come to nothing at any price of a cut.
void Lattice::close_hopeless(int to, std::vector<int>& open,
                             std::vector<Extension>& extensions) const {
  const double depth =
      kPathDepth + kRegimeCost - objective_.structure.log_cut_odds(partition_.size());
  const Extension lead = *std::max_element(
      extensions.begin(), extensions.end(),
      [](const Extension& a, const Extension& b) { return a.forward < b.forward; });
  const auto hope_of = [&](const Extension& one) {
    const int saved = std::max(ends_[lead.from].count - ends_[one.from].count, 0);
    return one.forward - lead.forward + (saved + 1) * highest_price_;
  };
  // Those from one site lie together.
  for (auto one = extensions.begin(); one != extensions.end();) {
    const int site = ends_[one->from].site;
    bool has_hope = false;
    for (; one != extensions.end() && ends_[one->from].site == site; ++one) {
      const PathEnd& from = ends_[one->from];
      has_hope = has_hope || hope_of(*one) >= -depth ||
                 (from.is_listed && partition_[reach_.first + from.count].end >= cut_at(to));
    }
    if (!has_hope) open.erase(std::find(open.begin(), open.end(), site));
  }
  const auto is_lost = [&](const Extension& one) {
    return !one.is_listed && hope_of(one) < -kArcDepth * scope_.misfit.shown;
  };
  extensions.erase(std::remove_if(extensions.begin(), extensions.end(), is_lost), extensions.end());
}

double Lattice::prior_gain(PathEnd& path, int uses) const {
  double unkept = kNotANumber;
  double& gain = uses < count_of(path.prior_gains) ? path.prior_gains[uses] : unkept;
  if (std::isnan(gain)) {
    LabelCounts counts = path.counts;
    objective_.structure.change_uses(counts, uses, uses + 1);
    gain = objective_.structure.log_probability(counts) - path.log_prior;
  }
  return gain;
}

void Lattice::lift_segments() {
  PathEnd start;
  start.counts = partition_.counts();
  for (int i = reach_.first; i <= reach_.last; ++i) {
    const Segment& segment = partition_[i];
    Pool& pool =
        lifted_.try_emplace(segment.regime, partition_.pools()[segment.regime]).first->second;
    objective_.structure.change_uses(start.counts, pool.uses, pool.uses - 1);
    if (--pool.uses > 0) pool.statistics -= objective_.table.range(segment.begin, segment.end);
  }
  for (auto& [regime, pool] : lifted_) {
    if (pool.uses > 0) pool.evidence = objective_.family.evidence(pool.statistics);
  }
  // A regime that lies wholly inside is named for its first segment, as a new one is.
  std::map<int, int> names;
  for (int i = reach_.first; i <= reach_.last; ++i) {
    const int regime = partition_[i].regime;
    const int name = lifted_[regime].uses > 0 ? regime : first_new_label_ + i - reach_.first;
    listed_labels_.push_back(names.try_emplace(regime, name).first->second);
  }
  if (reach_.first > 0) start.label = partition_[reach_.first - 1].regime;
  ends_.push_back(start);
}

const Pool& Lattice::pool_of(int label, int end) const {
  for (; end > 0; end = ends_[end].parent) {
    if (ends_[end].label == label) return ends_[end].pool;
  }
  if (label >= first_new_label_) return unused_;
  const auto lifted = lifted_.find(label);
  return lifted != lifted_.end() ? lifted->second : partition_.pools()[label];
}

void Lattice::extend(int from, int to, std::vector<Extension>& extensions) {
  const int begin = cut_at(from);
  const int end = cut_at(to);
  const bool is_last = to == count_of(sites_);
  const int listed_cuts = reach_.last - reach_.first;
  const auto is_listed = [&](int site) {
    return site == kNoSite || site == count_of(sites_) || sites_[site].site.is_listed;
  };
  const bool has_room = is_last ? from == kNoSite || begin <= objective_.highest_cut(end)
                                : end >= objective_.lowest_cut(begin);
  if (first_end_[from + 1] == first_end_[from + 2] ||
      !(has_room || (is_listed(from) && is_listed(to))))
    return;
  objective_.table.fill(begin, end, rows_);
  const bool has_rows = row_count(rows_) >= 0.5;

  // Each regime outside, with its evidence once it has these rows, when that is first needed.
  std::vector<std::pair<int, double>> outside;
  const auto offer = [&](int label) {
    const auto same = [label](const auto& other) { return other.first == label; };
    if (pool_of(label, 0).uses > 0 && std::none_of(outside.begin(), outside.end(), same))
      outside.emplace_back(label, kNotANumber);
  };
  for (int i = reach_.first; i <= reach_.last; ++i) {
    if (partition_[i].end > begin && partition_[i].begin < end) offer(partition_[i].regime);
  }
  if (partition_.size() > listed_cuts + 1) {
    for (const int label :
         partition_.levels().nearest(objective_.family.level(rows_), kNearestOutside))
      offer(label);
  }
  const double alone = objective_.family.evidence(rows_);
  const double place = is_last ? 0 : sites_[to].log_width + objective_.log_prior_at(end);
  const int next_label =
      is_last && reach_.last + 1 < partition_.size() ? partition_[reach_.last + 1].regime : -2;

  for (int i = first_end_[from + 1]; i < first_end_[from + 2]; ++i) {
    PathEnd& path = ends_[i];
    if (scope_.fixes_count && (is_last ? path.count != listed_cuts : path.count == listed_cuts))
      continue;
    const bool follows = path.is_listed && partition_[reach_.first + path.count].end == end;
    if (!has_rows && !follows) continue;
    const auto add = [&](int label, const Pool& pool, double evidence) {
      const double gain = std::min(
          std::max(kImpossible, prior_gain(path, pool.uses) + evidence - pool.evidence + place),
          -kImpossible);
      extensions.push_back({i, label, path.labels * 1000003 + label + 1, path.forward + gain,
                            evidence, follows && label == listed_labels_[path.count]});
    };
    add(first_new_label_ + path.count, unused_, alone);
    for (int k = path.parent; k > 0; k = ends_[k].parent) {
      const PathEnd& earlier = ends_[k];
      if (earlier.label != path.label && earlier.label != next_label &&
          &pool_of(earlier.label, i) == &earlier.pool)
        add(earlier.label, earlier.pool,
            objective_.family.evidence(earlier.pool.statistics, rows_));
    }
    for (auto& [label, evidence] : outside) {
      const Pool& pool = pool_of(label, 0);
      if (label == path.label || label == next_label || &pool_of(label, i) != &pool) continue;
      if (std::isnan(evidence)) evidence = objective_.family.evidence(pool.statistics, rows_);
      add(label, pool, evidence);
    }
  }
}

// Extensions first to last go on as one of them, picked in proportion to their probabilities. The
// best of them would flatter the regimes that come back.
void Lattice::join(int site, const std::vector<Extension>& extensions, int first, int last) {
  const int offset = count_of(arcs_) - first;
  double total = 0;
  bool is_listed = false;
  for (int i = first; i <= last; ++i) {
    const Extension& one = extensions[i];
    const double odds = i == first ? 1 : exp_or_zero(one.forward - extensions[first].forward);
    arcs_.push_back({one.from, count_of(ends_), odds});
    total += odds;
    is_listed = is_listed || one.is_listed;
  }
  double left = total * std::fmod(kGoldenRatio * count_of(ends_), 1);
  int pick = first;
  while (pick < last && (left -= arcs_[offset + pick].share) > 0) ++pick;
  for (int i = first; i <= last; ++i) arcs_[offset + i].share /= total;
  PathEnd end = path_end(site, extensions[pick]);
  end.is_listed = is_listed;
  end.forward = extensions[first].forward + std::log(total);
  ends_.push_back(std::move(end));
}

PathEnd Lattice::path_end(int site, const Extension& typical) {
  const PathEnd& parent = ends_[typical.from];
  const Pool& pool = pool_of(typical.label, typical.from);
  objective_.table.fill(cut_at(parent.site), cut_at(site), rows_);
  PathEnd end{site,
              parent.count + 1,
              typical.from,
              typical.label,
              typical.labels,
              false,
              {pool.statistics + rows_, typical.evidence, pool.uses + 1},
              parent.counts};
  objective_.structure.change_uses(end.counts, pool.uses, pool.uses + 1);
  end.log_prior = objective_.structure.log_probability(end.counts);
  return end;
}

void Lattice::settle(int site, std::vector<Extension>& extensions) {
  struct Labelling {
    int begin;  // Its extensions, the best first.
    int end;
    int count;
    double forward;
    bool is_listed;
  };
  const bool is_last = site == count_of(sites_);
  if (is_last) {
    for (Extension& one : extensions) one.labels = 0;
  }
  std::sort(extensions.begin(), extensions.end(), [](const Extension& a, const Extension& b) {
    if (a.labels != b.labels) return a.labels < b.labels;
    return std::tie(b.forward, a.from, a.label) < std::tie(a.forward, b.from, b.label);
  });
  std::vector<Labelling> all;
  for (int begin = 0, end = 0; begin < count_of(extensions); begin = end) {
    const Extension& best = extensions[begin];
    double odds = 1;
    bool is_listed = best.is_listed;
    while (++end < count_of(extensions) && extensions[end].labels == best.labels) {
      odds += exp_or_zero(extensions[end].forward - best.forward);
      is_listed = is_listed || extensions[end].is_listed;
    }
    all.push_back({begin, end, ends_[best.from].count, best.forward + std::log(odds), is_listed});
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const Labelling& a, const Labelling& b) { return a.forward > b.forward; });
  std::map<int, std::pair<int, double>> by_count;  // How many there are, and the best.
  for (const Labelling& own : all) {
    auto& [taken, best] = by_count.try_emplace(own.count, 0, own.forward).first->second;
    const double hope = own.forward + std::max(all.front().count - own.count, 0) * highest_price_;
    const bool is_close = own.forward > best - kPathDepth &&
                          (scope_.fixes_count || hope > all.front().forward - kPathDepth);
    if (!own.is_listed && (++taken > labellings_ || !is_close)) continue;
    for (int first = own.begin; first < own.end;) {
      const bool stands_alone =
          !is_last && extensions[first].forward > all.front().forward - apart_;
      const int last = stands_alone ? first : own.end - 1;
      join(site, extensions, first, last);
      first = last + 1;
    }
  }
  first_end_.push_back(count_of(ends_));
}

// From the last end back, each shares out its probability among the arcs that reach it. So the
// edges add up however few digits the scores keep.
std::vector<Edge> Lattice::edges() const {
  const int last = count_of(ends_) - 1;
  std::vector<std::optional<double>> passed(ends_.size());  // None for an end that leads nowhere.
  passed[last] = 1;
  std::map<std::tuple<int, int, int>, double> sums;
  for (auto arc = arcs_.rbegin(); arc != arcs_.rend(); ++arc) {
    const std::optional<double> onward = passed[arc->to];
    if (!onward) continue;
    const double probability = *onward * arc->share;
    passed[arc->from] = passed[arc->from].value_or(0) + probability;
    const PathEnd& from = ends_[arc->from];
    sums[{from.count, from.site, arc->to == last ? kNoSite : ends_[arc->to].site}] += probability;
  }
  std::vector<Edge> edges;
  edges.reserve(sums.size());
  for (const auto& [key, probability] : sums)
    edges.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), probability});
  return edges;
}

}  // namespace

Chain sum_over_paths(const Partition& partition, const Reach& reach, std::vector<ScoredSite> sites,
                     const Scope& scope, int cells) {
  Chain chain{{}, Lattice(partition, reach, sites, scope, cells).edges()};
  for (ScoredSite& own : sites) chain.sites.push_back(std::move(own.site));
  return chain;
}

}  // namespace vsbt
