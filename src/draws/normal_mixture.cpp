#include "draws/normal_mixture.h"

namespace vsbt {
namespace {

// Normals whose means are within half a deviation, and whose variances are within this factor, mix
// to one whose 95% bounds differ from those of a normal by under 1%.
constexpr double kAlikeSquare = 0.25;
constexpr double kAlikeRatio = 1.5;
constexpr int kMostQuantileSteps = 60;

double normal_chance(double score) { return std::erfc(-score / std::sqrt(2.0)) / 2; }

}  // namespace

void NormalMixture::add(const Level& level, const UserScale& scale) {
  const double variance = std::max(level.variance, 1e-200);
  for (auto one = clusters_.rbegin(); one != clusters_.rend() && one->scale == &scale; ++one) {
    const double gap = level.mean - one->first.mean;
    const double usual = one->first.variance;
    if (square(gap) > kAlikeSquare * usual || variance > kAlikeRatio * usual ||
        kAlikeRatio * variance < usual)
      continue;
    one->count += 1;
    one->shift += gap;
    one->squares += variance + square(gap);
    // The commonest come to be tried first.
    if (one != clusters_.rbegin() && one->count > (one - 1)->count) std::iter_swap(one, one - 1);
    return;
  }
  clusters_.push_back({&scale, {level.mean, variance}, 1, 0, variance});
}

// It lies between the quantiles of the parts. False position alternates with bisection.
double NormalMixture::quantile(double score) const {
  const auto mean = [](const Cluster& one) { return one.first.mean + one.shift / one.count; };
  const auto deviation = [](const Cluster& one) {
    return std::sqrt(one.squares / one.count - square(one.shift / one.count));
  };
  // The link of the commonest part keeps the steps even, where rates span orders of magnitude.
  const UserScale& common =
      *std::max_element(clusters_.begin(), clusters_.end(), [](const Cluster& a, const Cluster& b) {
         return a.count < b.count;
       })->scale;
  const auto convert = [](double link, const UserScale& from, const UserScale& to) {
    return &from == &to ? link : to.to_link(from.to_user(link));
  };
  double low = kInfinity;
  double high = -kInfinity;
  double total = 0;
  for (const Cluster& one : clusters_) {
    const double own = convert(mean(one) + score * deviation(one), *one.scale, common);
    low = std::min(low, own);
    high = std::max(high, own);
    total += one.count;
  }
  if (!(high > low)) return common.to_user(low);
  const double chance = normal_chance(score);
  const auto excess = [&](double link) {
    double sum = 0;
    for (const Cluster& one : clusters_) {
      const double own = convert(link, common, *one.scale);
      sum += one.count * normal_chance((own - mean(one)) / deviation(one));
    }
    return sum / total - chance;
  };
  double below = excess(low);
  double above = excess(high);
  double link = below >= 0 ? low : high;
  for (int step = 0; step < kMostQuantileSteps && below < 0 && above > 0; ++step) {
    link = low + (high - low) * (step % 2 == 0 ? below / (below - above) : 0.5);
    const double off = excess(link);
    if (std::abs(off) < 1e-3 * std::min(chance, 1 - chance)) break;
    (off < 0 ? low : high) = link;
    (off < 0 ? below : above) = off;
  }
  return common.to_user(link);
}

}  // namespace vsbt
