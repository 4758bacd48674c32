#include "posterior/uncertainty.h"

#include <map>
#include <tuple>

#include "base/large_pages.h"

namespace vsbt {
namespace {

// Less of a change's probability than this, far from the rest, moves no bound.
constexpr double kFaintTail = 1e-3;

// Two changes are one if each could be where the other is, as far as a 98% interval goes.
constexpr double kLeastOverlap = 0.01;

// That in one chain a listed cut has its change at this site.
struct Claim {
  int distance;
  int chain;
  const Site* site;
  double probability;
};

// The listed cuts, as they compete for the changes of one model.
class Claims {
 public:
  Claims(const std::vector<int>& cuts, const std::vector<int>& known,
         const std::vector<std::pair<int, int>>& bulks)
      : cuts_(cuts), known_(known), bulks_(bulks), claims_(cuts.size()) {}

  void add(const Chain& chain, int number) {
    std::map<std::pair<int, int>, double> claimed;  // By listed cut and site.
    std::vector<double> untaken(chain.sites.size(), 1);
    const std::vector<double> visits = chain.visits();
    for (const bool is_near : {true, false}) {
      for (const Edge& edge : chain.edges) {
        for (const Bid& bid : bids_for(chain, edge)) {
          if (bid.is_near != is_near || edge.probability == 0) continue;
          claimed[{bid.cut, bid.site}] +=
              edge.probability * (is_near ? 1 : std::max(untaken[bid.site], 0.0));
          if (is_near) untaken[bid.site] -= edge.probability / visits[bid.site];
        }
      }
    }
    for (const auto& [pair, probability] : claimed) {
      const Site& site = chain.sites[pair.second];
      claims_[pair.first].push_back(
          {std::abs(site.cut - cuts_[pair.first]), number, &site, probability});
    }
  }

  // The same with the chains together: a claim stands if no other chain has a nearer change.
  std::vector<Claim> of(int cut) {
    std::vector<Claim>& claims = claims_[cut];
    std::stable_sort(claims.begin(), claims.end(),
                     [](const Claim& a, const Claim& b) { return a.distance < b.distance; });
    std::map<int, double> nearer;
    double none = 1;
    for (Claim& claim : claims) {
      double& own = nearer[claim.chain];
      const double hazard = own < 1 ? std::min(claim.probability / (1 - own), 1.0) : 0;
      own += claim.probability;
      claim.probability = none * hazard;
      none *= 1 - hazard;
    }
    return claims;
  }

 private:
  struct Bid {
    int cut;  // Which listed one.
    int site;
    bool is_near;  // No other listed cut that could take the site is nearer to it.
    int distance;
  };

  bool is_free(int cut) const {
    return cut >= 0 && cut < count_of(cuts_) &&
           !std::binary_search(known_.begin(), known_.end(), cuts_[cut]);
  }

  bool may_hold(int cut, const Chain& chain, const Site& site) const {
    if (!bulks_.empty())
      return site.first < bulks_[cut].second && site.first + site.rows > bulks_[cut].first;
    return std::any_of(chain.sites.begin(), chain.sites.end(),
                       [&](const Site& own) { return own.is_listed && own.cut == cuts_[cut]; });
  }

  // An edge that passes a listed cut has the changes nearest to it on each side.
  std::vector<Bid> bids_for(const Chain& chain, const Edge& edge) const {
    const auto first_from = [&](int site) {
      return static_cast<int>(std::lower_bound(cuts_.begin(), cuts_.end(), chain.sites[site].cut) -
                              cuts_.begin());
    };
    const int first = edge.from == kNoSite ? 0 : first_from(edge.from);
    const int last = (edge.to == kNoSite ? count_of(cuts_) : first_from(edge.to)) - 1;
    std::vector<Bid> bids;
    for (const auto& [site, cut, rival] :
         {std::tuple(edge.from, first, first - 1), std::tuple(edge.to, last, last + 1)}) {
      if (site == kNoSite || first > last) continue;
      const int at = chain.sites[site].cut;
      const int distance = std::abs(at - cuts_[cut]);
      if (distance > 0 && !(is_free(cut) && may_hold(cut, chain, chain.sites[site]))) continue;
      // Halfway between two, a site is nearer to the first.
      const int other = rival >= 0 && rival < count_of(cuts_) ? std::abs(at - cuts_[rival]) : -1;
      const bool is_near = other != 0 && (!is_free(rival) || distance < other + (rival > cut));
      bids.push_back({cut, site, is_near, distance});
    }
    if (bids.size() == 2 && first == last) {
      const auto rank = [](const Bid& bid) { return std::pair(!bid.is_near, bid.distance); };
      bids.erase(bids.begin() + static_cast<int>(rank(bids[0]) <= rank(bids[1])));
    }
    return bids;
  }

  const std::vector<int>& cuts_;
  const std::vector<int>& known_;
  const std::vector<std::pair<int, int>>& bulks_;
  std::vector<std::vector<Claim>> claims_;
};

ChangePosterior gathered(std::vector<Claim> claims, int cut) {
  ChangePosterior change{0, cut, {}};
  for (const Claim& claim : claims) change.existence += claim.probability;
  std::stable_sort(claims.begin(), claims.end(),
                   [](const Claim& a, const Claim& b) { return a.distance < b.distance; });
  for (double tail = 0; claims.size() > 1; claims.pop_back()) {
    tail += claims.back().probability;
    if (tail > kFaintTail * change.existence) break;
  }
  int end = cut + 1;
  for (const Claim& claim : claims) {
    change.first = std::min(change.first, claim.site->first);
    end = std::max(end, claim.site->first + claim.site->rows);
  }
  change.mass = Column::Zero(end - change.first);
  change.mass[cut - change.first] = 1e-300;
  for (const Claim& claim : claims)
    claim.site->add_to(change.mass, change.first, claim.probability);
  change.mass /= change.mass.sum();
  change.existence = std::min(change.existence, 1.0);
  return change;
}

}  // namespace

std::pair<int, int> ChangePosterior::bulk() const {
  int begin = 0;
  int last = count_of(mass) - 1;
  for (double tail = mass[begin]; tail < kLeastOverlap && begin < last;) tail += mass[++begin];
  for (double tail = mass[last]; tail < kLeastOverlap && begin < last;) tail += mass[--last];
  return {first + begin - kDatingSlack, first + last + 1 + kDatingSlack};
}

Uncertainty summarise(const Mixture& mixture, const std::vector<int>& cuts,
                      const std::vector<int>& known, const Uncertainty* own) {
  std::vector<std::pair<int, int>> bulks;
  for (int i = 0; own != nullptr && i < count_of(cuts); ++i)
    bulks.push_back(own->changes[i].bulk());
  std::vector<std::vector<Claim>> all(cuts.size());
  for (const auto& [chains, weight] : mixture) {
    Claims claims(cuts, known, bulks);
    for (int i = 0; i < count_of(*chains); ++i) claims.add((*chains)[i], i);
    for (int cut = 0; cut < count_of(cuts); ++cut) {
      for (Claim claim : claims.of(cut)) {
        claim.probability *= weight;
        all[cut].push_back(claim);
      }
    }
  }
  Uncertainty uncertainty;
  for (int cut = 0; cut < count_of(cuts); ++cut)
    uncertainty.changes.push_back(gathered(std::move(all[cut]), cuts[cut]));
  for (const Chain& chain : *mixture.front().chains) {
    for (const Site& site : chain.sites) {
      const auto cut = std::lower_bound(cuts.begin(), cuts.end(), site.cut);
      if (site.is_listed && cut != cuts.end() && *cut == site.cut)
        uncertainty.changes[cut - cuts.begin()].width = site.width;
    }
  }
  return uncertainty;
}

Uncertainty summarise(Chains chains, const Partition& partition) {
  const Objective& objective = partition.objective();
  for (Chain& chain : chains) chain.move_out_of(objective.ties());
  return summarise({{&chains, 1}}, cuts_of(partition.segments()), objective.settings.known);
}

Column change_probabilities(const Mixture& mixture, int rows) {
  Column probability = long_column(Column::Zero(rows));
  for (const auto& [chains, weight] : mixture) {
    for (const Chain& chain : *chains) {
      const std::vector<double> visits = chain.visits();
      for (int i = 0; i < count_of(visits); ++i)
        chain.sites[i].add_to(probability, 1, weight * visits[i]);
    }
  }
  probability = probability.min(1.0);
  return probability;
}

Column count_probabilities(const Mixture& mixture, int most) {
  Column all = Column::Zero(most + 1);
  for (const auto& [chains, weight] : mixture) {
    Column law = weight * Vector::Unit(most + 1, 0);
    for (const Chain& chain : *chains) {
      Column more = Column::Zero(most + 1);
      for (const auto& [count, from, to, probability] : chain.edges) {
        if (to == kNoSite && count <= most)
          more.tail(most + 1 - count) += probability * law.head(most + 1 - count);
      }
      law = std::move(more);
    }
    all += law;
  }
  return all.min(1.0);
}

}  // namespace vsbt
