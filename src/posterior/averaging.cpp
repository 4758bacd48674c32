#include "posterior/averaging.h"

namespace vsbt {
namespace {

int nearest(const std::vector<int>& cuts, int cut) {
  const int above =
      static_cast<int>(std::lower_bound(cuts.begin(), cuts.end(), cut) - cuts.begin());
  const bool below =
      above == count_of(cuts) || (above > 0 && cut - cuts[above - 1] <= cuts[above] - cut);
  return below ? above - 1 : above;
}

// The error of an estimate if one model holds.
struct Error {
  double mean;
  double variance;
  double odds;
};

// That of the normal error with the same 95% bounds. The mixture's own variance would let one
// unlikely model that knows nothing widen them without end.
double matching_variance(const std::vector<Error>& errors) {
  constexpr double kBound = 1.959964;
  const auto is_wide_enough = [&errors](double bound) {
    double spare = 0;
    for (const auto& [mean, variance, odds] : errors) {
      const double unit = std::sqrt(2 * variance) + 1e-300;
      const double outside = std::erfc((bound - mean) / unit) + std::erfc((bound + mean) / unit);
      spare += odds * (0.05 - outside / 2);
    }
    return spare >= 0;
  };
  double low = 0;
  double high = 0;
  for (const Error& error : errors)
    high = std::max(high, std::abs(error.mean) + kBound * std::sqrt(error.variance));
  if (!std::isfinite(high)) return errors.front().variance;
  for (int step = 0; step < 60 && high - low > 1e-6 * high; ++step)
    (is_wide_enough((low + high) / 2) ? high : low) = (low + high) / 2;
  return square(high / kBound);
}

}  // namespace

int twin_of(const Opinion& own, int index, const Opinion& other) {
  if (other.cuts.empty()) return -1;
  const int twin = nearest(other.cuts, own.cuts[index]);
  const auto [first, end] = own.uncertainty.changes[index].bulk();
  const auto [twin_first, twin_end] = other.uncertainty.changes[twin].bulk();
  const bool overlaps = std::min(end, twin_end) - std::max(first, twin_first) > kDatingSlack;
  return overlaps && nearest(own.cuts, other.cuts[twin]) == index ? twin : -1;
}

std::vector<Contrast> averaged_reading(const std::vector<Reading>& readings) {
  std::vector<Contrast> own = readings.front().contrasts;
  const auto is_level = [](const Contrast& contrast) { return contrast.aspect == "level"; };
  const auto level = std::find_if(own.begin(), own.end(), is_level);
  if (level == own.end() || readings.size() == 1) return own;
  std::vector<Error> befores;
  std::vector<Error> afters;
  std::vector<Error> differences;
  for (const auto& [contrasts, odds] : readings) {
    const auto rival = std::find_if(contrasts.begin(), contrasts.end(), is_level);
    if (rival == contrasts.end()) continue;
    const double before = rival->before - level->before;
    const double after = rival->after - level->after;
    befores.push_back({before, rival->variance_before, odds});
    afters.push_back({after, rival->variance_after, odds});
    differences.push_back({after - before, rival->variance, odds});
  }
  level->variance_before = matching_variance(befores);
  level->variance_after = matching_variance(afters);
  level->variance = matching_variance(differences);
  return own;
}

}  // namespace vsbt
