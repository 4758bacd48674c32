#include "posterior/chain.h"

#include <utility>

namespace vsbt {
namespace {

// A bar that is lower than this cannot be seen.
constexpr double kInvisibleBar = 1e-3;
// A change that is more probable than this keeps its shape, and is given several sites.
constexpr double kVisibleChange = 0.01;
constexpr int kUnlistedSites = 12;

bool is_visible(double probability, double highest_bar) {
  return probability >= kVisibleChange || highest_bar >= kInvisibleBar;
}

// The smallest probability that a double holds with room to spare.
constexpr double kLeastLogProbability = -600;

// Edges as a Markov chain, whose states are a site and the number of changes up to it.
class States {
 public:
  explicit States(const Chain& chain)
      : sites_(chain.sites.size() + 1), counts_(chain.edges.back().count + 2) {}

  std::vector<double> zeros() const { return std::vector<double>(sites_ * counts_); }
  std::size_t from(const Edge& edge) const { return edge.count * sites_ + edge.from + 1; }
  std::size_t to(const Edge& edge) const { return (edge.count + 1) * sites_ + edge.to + 1; }

 private:
  std::size_t sites_;
  std::size_t counts_;
};

}  // namespace

Site Site::weighed(int cut, int first, const Eigen::Ref<const Column>& weights) {
  const double total = weights.sum();
  if (!(total > 0)) return {cut, cut};
  // Tails of a millionth move no bound.
  const double least = 1e-6 * weights.maxCoeff();
  int begin = 0;
  int end = count_of(weights);
  while (weights[begin] < least) ++begin;
  while (weights[end - 1] < least) --end;
  Site site{cut, first + begin, end - begin};
  const auto kept = weights.segment(begin, site.rows);
  if (site.rows > 1) site.mass = kept / kept.sum();
  return site;
}

Site Site::from(const Gains& places, int cut, double misfit) {
  const double peak = places.highest();
  if (peak <= kImpossible) return {cut, cut};
  return weighed(cut, places.first, ((places.gain - peak) / misfit).unaryExpr(&exp_or_zero));
}

void Site::flatten_if_faint(double probability) {
  if (mass.size() > 0 && !is_visible(probability, probability * mass.maxCoeff())) mass.resize(0);
}

void Site::add_to(Eigen::Ref<Column> out, int offset, double share) const {
  if (mass.size() > 0) {
    out.segment(first - offset, rows) += share * mass;
  } else {
    out.segment(first - offset, rows) += share / rows;
  }
}

Chain Chain::lone(Site site, double log_odds, bool is_listed) {
  site.is_listed = is_listed;
  log_odds = std::clamp(log_odds, kLeastLogProbability, -kLeastLogProbability);
  const double existence = chance_of(log_odds);
  return {{std::move(site)},
          {{0, kNoSite, kNoSite, chance_of(-log_odds)},
           {0, kNoSite, 0, existence},
           {1, 0, kNoSite, existence}}};
}

Chain Chain::unlisted(const Gains& places, double log_odds) {
  const double total = log_add(0, places.log_total() + log_odds);
  const Column probability = (places.gain + log_odds - total).unaryExpr(&exp_or_zero);
  const int rows = count_of(probability);
  const int cells =
      is_visible(probability.sum(), probability.maxCoeff()) ? std::min(kUnlistedSites, rows) : 1;
  Chain chain{{}, {{0, kNoSite, kNoSite, std::exp(std::max(-total, kLeastLogProbability))}}};
  for (int i = 0; i < cells; ++i) {
    const int begin = static_cast<int>(std::int64_t{rows} * i / cells);
    const auto own = probability.segment(begin, std::int64_t{rows} * (i + 1) / cells - begin);
    int best = 0;
    if (own.maxCoeff(&best) == 0) continue;
    chain.edges.push_back({0, kNoSite, count_of(chain.sites), own.sum()});
    chain.sites.push_back(Site::weighed(places.first + begin + best, places.first + begin, own));
    chain.sites.back().flatten_if_faint(own.sum());
  }
  for (int i = 0; i < count_of(chain.sites); ++i)
    chain.edges.push_back({1, i, kNoSite, chain.edges[i + 1].probability});
  return chain;
}

std::vector<double> Chain::visits() const {
  std::vector<double> sums(sites.size());
  for (const Edge& edge : edges) {
    if (edge.to != kNoSite) sums[edge.to] += edge.probability;
  }
  return sums;
}

double Chain::probability_of(int count) const {
  double sum = 0;
  for (const Edge& edge : edges)
    sum += edge.to == kNoSite && edge.count == count ? edge.probability : 0;
  return sum;
}

int Chain::count_listed() const {
  return static_cast<int>(
      std::count_if(sites.begin(), sites.end(), [](const Site& site) { return site.is_listed; }));
}

// From the end back, each state shares out what now leaves it as it did what came in.
void Chain::set_counts(const Column& law) {
  const States states(*this);
  std::vector<double> before = states.zeros();
  std::vector<double> after = states.zeros();
  Column ending = Column::Zero(law.size());
  for (const Edge& edge : edges)
    (edge.to == kNoSite ? ending[edge.count] : before[states.to(edge)]) += edge.probability;
  for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
    if (edge->probability == 0) continue;
    const bool ends = edge->to == kNoSite;
    edge->probability /= ends ? ending[edge->count] : before[states.to(*edge)];
    edge->probability *= ends ? law[edge->count] : after[states.to(*edge)];
    after[states.from(*edge)] += edge->probability;
  }
}

// What is left is the same chain, given that it takes none of those edges.
void Chain::trim(double least) {
  const States states(*this);
  std::vector<double> leaving = states.zeros();
  for (const Edge& edge : edges) leaving[states.from(edge)] += edge.probability;
  // For each state, the chance of getting to the end by edges that stay.
  std::vector<double> onward = states.zeros();
  const auto is_listed = [this](int site) { return site == kNoSite || sites[site].is_listed; };
  for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
    const bool is_spared = is_listed(edge->from) && is_listed(edge->to);
    const bool stays = edge->probability > (is_spared ? 0 : least);
    const double rest = edge->to == kNoSite ? 1 : onward[states.to(*edge)];
    edge->probability = stays ? edge->probability / leaving[states.from(*edge)] * rest : 0;
    onward[states.from(*edge)] += edge->probability;
  }
  std::vector<double> reached = states.zeros();
  reached[0] = 1;
  std::vector<Edge> kept;
  std::vector<int> numbers(sites.size(), kNoSite);
  for (Edge edge : edges) {
    if (edge.probability == 0 || reached[states.from(edge)] == 0) continue;
    edge.probability = edge.probability / onward[states.from(edge)] * reached[states.from(edge)];
    kept.push_back(edge);
    if (edge.to == kNoSite) continue;
    reached[states.to(edge)] += edge.probability;
    numbers[edge.to] = 0;
  }
  std::vector<Site> used;
  for (int i = 0; i < count_of(sites); ++i) {
    if (numbers[i] == kNoSite && !sites[i].is_listed) continue;
    numbers[i] = count_of(used);
    used.push_back(std::move(sites[i]));
  }
  for (Edge& edge : kept) {
    for (int* site : {&edge.from, &edge.to}) *site = *site == kNoSite ? kNoSite : numbers[*site];
  }
  sites = std::move(used);
  edges = std::move(kept);
}

void Chain::move_out_of(const Ties& ties) {
  if (!ties.any()) return;
  for (Site& site : sites) {
    const auto edge_of = [&ties](int cut) {
      return std::max(ties.edge_before(cut), ties.edge_after(1));
    };
    const int first = edge_of(site.first);
    Column moved = Column::Zero(edge_of(site.first + site.rows - 1) + 1 - first);
    for (int i = 0; i < site.rows; ++i)
      moved[edge_of(site.first + i) - first] += site.mass.size() > 0 ? site.mass[i] : 1;
    site.cut = edge_of(site.cut);
    site.first = first;
    site.rows = count_of(moved);
    site.mass = moved / moved.sum();
  }
}

Record describe(const Mixture& mixture) {
  std::vector<const Site*> sites;
  std::vector<Edge> edges;
  std::vector<int> chain_of_edge;
  std::vector<int> model_of_chain;
  for (int model = 0; model < count_of(mixture); ++model) {
    for (const Chain& chain : *mixture[model].chains) {
      model_of_chain.push_back(model + 1);
      const auto number = [&](int site) {
        return site == kNoSite ? 0 : count_of(sites) + site + 1;
      };
      for (const auto& [count, from, to, probability] : chain.edges)
        edges.push_back({count, number(from), number(to), probability});
      chain_of_edge.resize(edges.size(), count_of(model_of_chain));
      for (const Site& site : chain.sites) sites.push_back(&site);
    }
  }
  const auto of_sites = [&sites](auto member) {
    return Record::each(sites, [member](const Site* site) { return site->*member; });
  };
  const auto of_edges = [&edges](auto member) {
    return Record::each(edges, [member](const Edge& edge) { return edge.*member; });
  };
  Record record = Record::of(
      {{"model", model_of_chain},
       {"weight", Record::each(mixture, [](const WeighedChains& one) { return one.weight; })}});
  record["sites"] = Record::of(
      {{"cut", of_sites(&Site::cut)},
       {"first", of_sites(&Site::first)},
       {"rows", of_sites(&Site::rows)},
       {"mass", Record::each(sites, [](const Site* site) { return Record(site->mass); })}});
  if (std::any_of(sites.begin(), sites.end(), [](const Site* site) { return site->after >= 0; })) {
    record["sites"]["before"] =
        Record::each(sites, [](const Site* one) { return one->before + 1; });
    record["sites"]["after"] = Record::each(sites, [](const Site* one) { return one->after + 1; });
  }
  record["edges"] = Record::of({{"chain", chain_of_edge},
                                {"count", of_edges(&Edge::count)},
                                {"from", of_edges(&Edge::from)},
                                {"to", of_edges(&Edge::to)},
                                {"probability", of_edges(&Edge::probability)}});
  return record;
}

}  // namespace vsbt
