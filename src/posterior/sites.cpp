#include "posterior/sites.h"

#include <set>
#include <utility>

#include "posterior/cut_location.h"
#include "search/extra_cut.h"
#include "search/pulse.h"

namespace vsbt {
namespace {

// The sum costs the square of its sites. So many take about as long as a search of the model.
constexpr int kFineCells = 24;
// Whoever gives the prior has asked for its exact posterior, which so few rows can afford.
constexpr int kExactCells = 64;
// The sums behind a level alone. More make each term of the sum dearer.
constexpr double kFewestStatistics = 4;

// Odds below exp(-14), one in a million, are not worth locating.
constexpr double kFaint = 14;
// Positions that together hold less than exp(-5), under a hundredth, are only interpolated.
constexpr double kRoughMass = 5;
constexpr int kExtraCutRivals = 8;
// Among many segments, what is too faint to report is sought in the nearest regimes alone.
constexpr int kFewRivals = 2;

// A rough sum leaves out a site that is less probable than this.
constexpr double kFaintSite = 1e-3;

int count_cells(const Partition& partition, const Scope& scope) {
  const Objective& objective = partition.objective();
  if (are_several(partition.size())) return 0;
  const double effort = scope.weight * kFewestStatistics / objective.table.statistics_size();
  if (objective.settings.regime_prior.is_given() && objective.rows() <= kExactCells)
    return kExactCells;
  return static_cast<int>(kFineCells * std::sqrt(std::min(effort, 1.0)));
}

}  // namespace

SiteFinder::SiteFinder(const Partition& partition, const Scope& scope)
    : partition_(partition),
      scope_(scope),
      regimes_(partition.posteriors()),
      cells_(count_cells(partition, scope)) {}

const SiteFinder::Unlisted& SiteFinder::unlisted_in(int segment) {
  if (unlisted_.segment == segment) return unlisted_;
  const Segment& rows = partition_[segment];
  unlisted_ = {segment, Column::Zero(rows.length())};
  const double floor = -kRoughMass - std::log(rows.length());
  const bool is_brief = are_many(partition_.size());
  const Profile extra = ExtraCut(partition_, segment, is_brief ? kFewRivals : kExtraCutRivals)
                            .profile({kFindMass.depth, floor, kFindMass.resolution});
  const Pulse pulse(partition_, segment, is_brief ? 0 : kFaint);
  double total = log_add(0, extra.log_total());
  if (pulse.gain() > -kFaint) {
    const Profile begin = pulse.begin_profile(kFindMass);
    const Profile end = pulse.end_profile(kFindMass);
    const double odds = begin.log_total() + end.log_total() - pulse.gain();
    total = log_add(total, odds);
    begin.add_to(unlisted_.probability, rows.begin, odds - total - begin.log_total());
    end.add_to(unlisted_.probability, rows.begin, odds - total - end.log_total());
    unlisted_.pulse = (begin.best().position + end.best().position + 1) / 2;
  }
  extra.add_to(unlisted_.probability, rows.begin, -total);
  return unlisted_;
}

ScoredSite SiteFinder::listed_site(int segment, const Reach& reach, int radius,
                                   Column& intensity) const {
  const Segment& left = partition_[segment];
  const Segment& right = partition_[segment + 1];
  const int cut = left.end;
  const Location location = locate_robustly(partition_, regimes_, segment, scope_.misfit.shown);
  const Profile& profile = location.profile;
  if (profile.best().value <= kImpossible) return {{cut, cut, 1, {}, true}, 0};
  profile.add_to(intensity, reach.begin, -profile.log_total());
  // Where the sum's own score of a position would be wrong, the cut's site must hold it.
  const auto [likely_first, likely_end] = profile.support(kFindMass.depth);
  const int first = std::max({std::min(std::max(likely_first, cut - radius), location.first),
                              reach.begin, std::min((left.begin + cut) / 2 + 1, cut)});
  const int end = std::min({std::max(std::min(likely_end, cut + radius + 1), location.end),
                            reach.end, (cut + right.end) / 2 + 1});
  const int begin = std::min(first, cut);
  Column mass = Column::Zero(std::max(end, cut + 1) - begin);
  profile.add_to(mass, begin, -profile.best().value);
  ScoredSite own{Site::weighed(cut, begin, mass),
                 std::max(profile.best().value + std::log(mass.sum()), 0.0)};
  own.site.is_listed = true;
  return own;
}

std::vector<ScoredSite> SiteFinder::sites_in(const Reach& reach) {
  const int positions = reach.end - reach.begin;
  if (positions <= 0) return {};
  const int cells = std::max(cells_, 2 * (reach.last - reach.first + 1));
  const int length = (positions + cells - 1) / cells;
  // The probability of a cut at each position, if the listed ones are altered in one place.
  Column intensity = Column::Zero(positions);
  std::set<int> borders{reach.begin, reach.end};
  std::vector<ScoredSite> listed;
  for (int i = reach.first; i <= reach.last; ++i) {
    const Unlisted& unlisted = unlisted_in(i);
    const int begin = std::max(partition_[i].begin, reach.begin);
    const int rows = std::min(partition_[i].end, reach.end) - begin;
    if (rows > 0)
      intensity.segment(begin - reach.begin, rows) +=
          unlisted.probability.segment(begin - partition_[i].begin, rows);
    if (unlisted.pulse > reach.begin && unlisted.pulse < reach.end) borders.insert(unlisted.pulse);
    if (i < reach.last) listed.push_back(listed_site(i, reach, length / 2, intensity));
  }

  std::vector<ScoredSite> sites;
  const auto add_cell = [&](int begin, int end) {
    const auto own = intensity.segment(begin - reach.begin, end - begin);
    int best = 0;
    const double peak = own.maxCoeff(&best);
    const double total = own.sum();
    if (length == 1) {
      sites.push_back({{begin, begin}, 0});
    } else if (total > (cells_ > 0 || scope_.fixes_count ? 1e-12 : kFaintSite)) {
      Site site = Site::weighed(begin + best, begin, own);
      site.flatten_if_faint(total);
      sites.push_back({std::move(site), std::log(total / peak)});
    }
  };
  int begin = reach.begin;
  const auto add_cells_until = [&](int end) {
    while (begin < end) {
      const int rows = std::min(*borders.upper_bound(begin), end) - begin;
      const int next = begin + rows / ((rows + length - 1) / length);
      add_cell(std::exchange(begin, next), next);
    }
  };
  for (ScoredSite& own : listed) {
    add_cells_until(std::min(own.site.first, own.site.cut));
    begin = std::max(own.site.first + own.site.rows, own.site.cut + 1);
    sites.push_back(std::move(own));
  }
  add_cells_until(reach.end);
  return sites;
}

}  // namespace vsbt
