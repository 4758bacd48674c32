#include "background/count/dispersion.h"

#include "base/priors.h"

namespace vsbt {
namespace {

// So many rows give the variance to about one part in a hundred.
constexpr int kSampledRows = 1 << 15;
constexpr int kMostDispersionSteps = 12;
// At 1 all the trials of a row would agree.
constexpr double kMostCorrelation = 0.99;

double log_prior_of(double log_excess) {
  const double distance = std::abs(log_excess) / kExcessScale;
  return -distance - 2 * std::log1p(std::exp(-distance)) - std::log(kExcessScale);
}

// A prime number of rows, or near it, so that the sample does not keep to one phase of a season.
int stride_for(int rows) {
  int stride = rows / kSampledRows + 1;
  while (stride % 2 == 0 || stride % 3 == 0 || stride % 7 == 0) ++stride;
  return stride;
}

double typical_reach(const Counts& counts) {
  const auto rows = static_cast<double>((counts.size > 0).count());
  return counts.binomial ? counts.size.sum() / rows - 1 : (counts.value.sum() + 0.5) / rows;
}

// The dispersion that multiplies the variance of a typical row by about 1 + excess.
double dispersion_of(const Counts& counts, double typical_reach, double excess) {
  if (!counts.binomial) return excess / typical_reach;
  return typical_reach > 0 ? kMostCorrelation * excess / (excess + typical_reach) : 0;
}

}  // namespace

double typical_inflation(const Counts& counts, double dispersion) {
  return 1 + dispersion * typical_reach(counts);
}

double scaled_dispersion(const Counts& counts, double last, double factor) {
  const double reach = typical_reach(counts);
  if (reach <= 0) return 0;
  const double excess = std::max(factor * typical_inflation(counts, last) - 1, 0.0);
  return std::min(excess / reach, counts.binomial ? kMostCorrelation : kInfinity);
}

// An excess within two standard errors of 0 is none.
Dispersion rescale_dispersion(const Counts& counts, double last, double factor) {
  const double reach = typical_reach(counts);
  if (reach <= 0) return {};
  const double excess = factor * typical_inflation(counts, last) - 1;
  const double error = (1 + excess) * std::sqrt(2 / static_cast<double>((counts.size > 0).count()));
  if (excess < 2 * error) return {0, -std::log(2)};
  return {scaled_dispersion(counts, last, factor),
          log_prior_of(std::log(excess)) + std::log(std::sqrt(2 * kPi) * error / excess / 2)};
}

double log_mass_of(const Counts& counts, const Column& link, double dispersion, int stride) {
  double sum = 0;
  double last = kInfinity;
  double rate = 0;
  for (int t = 0; t < counts.rows(); t += stride) {
    if (link[t] != last) rate = counts.rate(last = link[t]);
    sum += counts.log_mass(t, rate, dispersion);
  }
  return sum;
}

double first_dispersion(const Counts& counts, const Column& link) {
  double excess = 0;
  double scale = 0;
  const int stride = stride_for(counts.rows());
  for (int t = 1; t < counts.rows(); t += stride) {
    int s = t - 1;
    if (!counts.has_value(t)) continue;
    while (s > 0 && !counts.has_value(s)) --s;
    if (!counts.has_value(s)) continue;
    const double now = counts.rate(link[t]);
    const double last = counts.rate(link[s]);
    if (counts.binomial) {
      const double a = counts.value[t] / counts.size[t];
      const double b = counts.value[s] / counts.size[s];
      const double variance = (a * (1 - b) + b * (1 - a)) / 2;
      const double chance = 1 / counts.size[t] + 1 / counts.size[s];
      const double weight = (2 - chance) / chance;
      excess += weight * (square(a - now - b + last) - variance * chance);
      scale += weight * variance * (2 - chance);
    } else {
      const double ratio = counts.size[t] * now / (counts.size[s] * last);
      excess += square(counts.value[t] - ratio * counts.value[s]) / ratio - counts.value[t] -
                counts.value[s];
      scale += 2 * counts.value[t] * counts.value[s];
    }
  }
  if (excess <= 0) return 0;
  if (!counts.binomial) return excess / (scale + 2);
  return scale > 0 ? std::min(excess / scale, kMostCorrelation) : 0;
}

Dispersion learn_dispersion(const Counts& counts, const Column& link, int parameters, double last,
                            Monitor& monitor) {
  const double reach = typical_reach(counts);
  if (reach <= 0) return {};
  const Dispersion none{0, -std::log(2)};
  const int stride = stride_for(counts.rows());
  double excess = 0;
  double scale = 0;
  for (int t = 0; t < counts.rows(); t += stride) {
    if (!counts.has_value(t)) continue;
    const double rate = counts.rate(link[t]);
    const double pearson =
        square(counts.value[t] - counts.size[t] * rate) / counts.plain_variance(t, rate);
    excess += counts.reach(t, rate) * (pearson - 1);
    scale += square(counts.reach(t, rate));
  }
  if (excess <= 0) return none;

  // Each fitted parameter has taken a row's worth of the scatter.
  const auto posterior = [&](double log_excess) {
    monitor.tick(50 * counts.rows() / stride);
    const double dispersion = dispersion_of(counts, reach, std::exp(log_excess));
    return log_mass_of(counts, link, dispersion, stride) + log_prior_of(log_excess) +
           parameters * log_add(0, log_excess) / (2 * stride);
  };
  const double probe = 0.1;
  double at =
      std::log(std::max((last > 0 && !counts.binomial ? last : excess / scale) * reach, 0.01));
  double curvature = 1;
  double peak = 0;
  for (int step = 0; step < kMostDispersionSteps; ++step) {
    peak = posterior(at);
    const double above = posterior(at + probe);
    const double below = posterior(at - probe);
    const double slope = (above - below) / (2 * probe);
    curvature = std::max((2 * peak - above - below) / square(probe), 0.25);
    const double move = std::clamp(slope / curvature, -1.5, 1.5);
    at += move;
    peak += slope * move / 2;
    if (std::abs(move) < probe) break;
  }
  const double log_width = std::log(2 * kPi / curvature) / 2;
  // The likelier law is kept, and is credited with the evidence of both.
  const double log_odds = peak + log_width - log_mass_of(counts, link, 0, stride);
  const double both = none.log_occam + log_add(0, -std::abs(log_odds));
  if (log_odds < 0) return {0, both};
  return {dispersion_of(counts, reach, std::exp(at)),
          both + log_prior_of(at) + log_width - std::log(stride) / 2};
}

}  // namespace vsbt
