#include "background/joint/typical.h"

namespace vsbt {
namespace {

// A regime with no noise counts as this share of the pooled variance in the typical one.
constexpr double kQuietest = 1e-3;
// Among more regimes than this, one of the first is as typical as any.
constexpr int kMostComparedRegimes = 32;

}  // namespace

Column typical_level(const JointLayout& at, const std::vector<Statistics>& pools,
                     const Column& variance, double least_gain) {
  Cells mean(at.columns, pools.size());
  Cells weight(at.columns, pools.size());
  for (int k = 0; k < count_of(pools); ++k) {
    mean.col(k) = at.mean(pools[k]);
    weight.col(k) = at.weight(pools[k]).max(1e-100);
  }
  Column centre = (mean * weight).rowwise().sum() / weight.rowwise().sum();
  for (int j = 0; j < at.columns; ++j) {
    const auto own = weight.row(j);
    const double gain = (own * (mean.row(j) - centre[j]).square()).sum() / (2 * variance[j]);
    if (gain < least_gain + count_of(pools)) continue;
    double most = 0;
    for (int k = 0; k < std::min(count_of(pools), kMostComparedRegimes); ++k) {
      const Eigen::ArrayXXd near =
          ((mean.row(j) - mean(j, k)).square() < 9 * variance[j] * (1 / own + 1 / own[k]))
              .select(own, 0);
      if (near.sum() <= most) continue;
      most = near.sum();
      centre[j] = (near * mean.row(j)).sum() / most;
    }
  }
  return centre;
}

Column typical_variance(const JointLayout& at, const std::vector<Statistics>& pools,
                        const JointPrior& prior) {
  Cells scatter(at.columns, pools.size());
  Cells freedom(at.columns, pools.size());
  for (int k = 0; k < count_of(pools); ++k) {
    scatter.col(k) = at.scatter(pools[k], prior.has_level * at.mean(pools[k]));
    freedom.col(k) = (at.count(pools[k]) - prior.has_level).max(1e-9);
  }
  const Column total = freedom.rowwise().sum();
  Column variance = (scatter.rowwise().sum() / total.max(1)).max(1e-100);
  if (prior.noise_varies && pools.size() > 1) {
    const Cells ratio = ((scatter / freedom).colwise() / variance).max(kQuietest);
    // The logarithm of an estimate with v degrees of freedom is too low by about 1 / v.
    variance *= (((freedom * ratio.log() + freedom.min(1)).rowwise().sum() - 1) / total.max(1))
                    .min(0)
                    .exp();
  }
  return variance;
}

double slack_of_typical_level(const JointLayout& at, const std::vector<Statistics>& pools,
                              const JointPrior& prior) {
  Column all = Column::Ones(at.columns);
  Column pinning = all;
  for (const Statistics& pool : pools) {
    all += at.weight(pool);
    pinning += at.weight(pool) * (1 - believe(prior, at, pool).kept);
  }
  return (all / pinning).log().sum() / 2;
}

}  // namespace vsbt
