#include "regimes/count/tally.h"

#include <utility>

namespace vsbt {
namespace {

// Poisson counts are negative binomial ones whose variance is larger by this share.
constexpr double kPoissonExcess = 1e-10;

// Each returns the overall level.
double tally_counts(const Counts& counts, const Links& links, double dispersion, Tallies& tallies) {
  const Column exposure = counts.size * links.offset.min(300).max(-300).exp();
  const double typical = exposure.sum() / static_cast<double>((counts.size > 0).count());
  const double centre = counts.link_of(counts.value.sum(), exposure.sum());
  const double unit = std::max(dispersion * typical, kPoissonExcess / counts.rate(centre));
  tallies.shift = std::log(unit);
  tallies.hits = counts.value;
  tallies.misses = exposure / unit;
  if (dispersion == 0) return centre;
  for (int t = 0; t < counts.rows(); ++t) {
    const double excess = dispersion * counts.rate(links.level[t]);
    const double weight = (1 + excess * typical) / (1 + excess * exposure[t]);
    tallies.hits[t] *= weight;
    tallies.misses[t] *= weight;
  }
  return centre;
}

double tally_successes(const Counts& counts, const Links& links, double dispersion,
                       Tallies& tallies) {
  for (int t = 0; t < counts.rows(); ++t) {
    if (!counts.has_value(t)) continue;
    double trials = counts.size[t];
    double successes = counts.value[t];
    if (links.offset[t] != 0) {
      const double own = counts.rate(links.at(t));
      const double plain = counts.rate(links.level[t]);
      trials *= own * (1 - own) / (plain * (1 - plain));
      successes += trials * plain - counts.size[t] * own;
    }
    const double inflation = 1 + dispersion * (counts.size[t] - 1);
    tallies.hits[t] = successes / inflation;
    tallies.misses[t] = (trials - successes) / inflation;
  }
  return std::log((std::max(tallies.hits.sum(), 0.0) + 0.5) /
                  (std::max(tallies.misses.sum(), 0.0) + 0.5));
}

}  // namespace

std::shared_ptr<const CountFamily> tally(const Counts& counts, const Links& links,
                                         double dispersion, Monitor& monitor) {
  Tallies tallies(counts.rows());
  tallies.ties = counts.ties;
  const double centre = counts.binomial ? tally_successes(counts, links, dispersion, tallies)
                                        : tally_counts(counts, links, dispersion, tallies);
  return std::make_shared<const CountFamily>(std::move(tallies), centre, monitor);
}

}  // namespace vsbt
