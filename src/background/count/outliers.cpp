#include "background/count/outliers.h"

#include <utility>

#include "regimes/count/log_beta.h"

namespace vsbt {
namespace {

// In deviations of a Poisson or a binomial row.
constexpr double kLeastSurprise = 5;
// More than one row in so many is the shape of the noise.
constexpr int kRowsPerSuspect = 40;

// Any number of successes is as likely as another. A count is log-logistic about `mean`.
double log_mass_if_outlier(const Counts& counts, int t, double mean) {
  if (counts.binomial) return -std::log(counts.size[t] + 1);
  const double scale = 1 + mean;
  return std::log(scale) - std::log(counts.value[t] + scale) -
         std::log(counts.value[t] + scale + 1);
}

// The share of outliers is Beta(1, rows), which gives even odds on none.
double log_prior_of(int count, int rows) {
  return log_beta(1 + count, 2 * rows - count) + std::log(rows);
}

}  // namespace

std::vector<int> suspect_rows(const Counts& counts, const Column& offset) {
  std::vector<int> rows;
  std::vector<double> ratio;  // Of the odds, or the rate, to what `offset` expects.
  rows.reserve(counts.rows());
  ratio.reserve(counts.rows());
  for (int t = 0; t < counts.rows(); ++t) {
    if (!counts.has_value(t) || (counts.binomial && counts.size[t] == 1)) continue;
    const double rest = counts.binomial ? counts.size[t] - counts.value[t] + 0.5 : counts.size[t];
    rows.push_back(t);
    ratio.push_back((counts.value[t] + 0.5) / rest * std::exp(-offset[t]));
  }
  std::vector<std::pair<double, int>> surprises;
  for (int i = 0; i < count_of(rows) && count_of(rows) >= 5; ++i) {
    const int t = rows[i];
    // Five rows outvote a run of two.
    const double median = median_of_five(&ratio[std::clamp(i - 2, 0, count_of(rows) - 5)]);
    // On the scale of square roots, where the deviation is about a half.
    const double own = counts.value[t] + 0.5;
    const double rest = counts.size[t] - counts.value[t] + 0.5;
    const double usual = own * median / ratio[i];
    double surprise = 2 * std::abs(std::sqrt(own) - std::sqrt(usual));
    if (counts.binomial) {
      surprise = 2 * std::sqrt(own + rest) *
                 std::abs(std::atan(std::sqrt(own / rest)) - std::atan(std::sqrt(usual / rest)));
    }
    if (surprise > kLeastSurprise) surprises.emplace_back(-surprise, t);
  }
  std::sort(surprises.begin(), surprises.end());
  surprises.resize(std::min(surprises.size(), 1 + rows.size() / kRowsPerSuspect));
  std::vector<int> suspects;
  suspects.reserve(surprises.size());
  for (const auto& surprise : surprises) suspects.push_back(surprise.second);
  std::sort(suspects.begin(), suspects.end());
  return suspects;
}

std::vector<int> outliers_among(const std::vector<int>& suspects, const Counts& counts,
                                const Column& link, double dispersion) {
  if (suspects.empty()) return {};
  const double typical = counts.rate(counts.overall_link());
  std::vector<std::pair<double, int>> losses;
  losses.reserve(suspects.size());
  for (const int t : suspects) {
    losses.emplace_back(counts.log_mass(t, counts.rate(link[t]), dispersion) -
                            log_mass_if_outlier(counts, t, typical * counts.size[t]),
                        t);
  }
  std::sort(losses.begin(), losses.end());
  std::vector<int> outliers;
  for (const auto& [loss, t] : losses) {
    const int found = count_of(outliers);
    if (loss > log_prior_of(found + 1, counts.rows()) - log_prior_of(found, counts.rows())) break;
    outliers.push_back(t);
  }
  std::sort(outliers.begin(), outliers.end());
  return outliers;
}

double log_outlier_mass(const std::vector<int>& outliers, const Counts& counts) {
  // A single trial has no value that could be outlying.
  if (counts.binomial && counts.size.maxCoeff() == 1) return 0;
  const double typical = counts.rate(counts.overall_link());
  double sum = log_prior_of(count_of(outliers), counts.rows());
  for (const int t : outliers) sum += log_mass_if_outlier(counts, t, typical * counts.size[t]);
  return sum;
}

}  // namespace vsbt
