// Which columns changed, and by how much.
#include <Eigen/Cholesky>

#include "background/joint/shared_errors.h"
#include "regimes/joint/correlation.h"
#include "regimes/joint/sparsity.h"
#include "selection/joint/joint_account.h"

namespace vsbt {
namespace {

// In logarithms: noise that changes does so by a factor of about one and a half.
constexpr double kNoiseWidth = 0.4;

// The probability that each moved, given their log odds, if at even odds none did.
Column probability_of_moving(const Column& log_odds) {
  const Movers movers = weigh_movers(log_odds);
  return movers.probability * std::exp(-log_add(0, -movers.log_odds));
}

}  // namespace

// Each column is judged against what the columns that stayed say of the common factors.
Column JointAccount::level_probability(const Column& shift, const Column& error) const {
  const int count = channels_->informative;
  const Column standard = shift / error;
  // As wide as the clear shifts are, within half the noise and twice it. A jump may be three times
  // it, as in the search: see Jump::width().
  const auto clear = standard.head(count).square();
  const double usual = clear.square().sum() / std::max(clear.sum(), 1.0);
  Column width(standard.size());
  for (int j = 0; j < width.size(); ++j) {
    const double noise = std::min(innovations_.fits[j].dynamics.variance / square(error[j]), 1e12);
    const double widest = innovations_.fits[j].dynamics.wanders() ? 9 : 4;
    width[j] = std::clamp(usual, noise / 4, widest * noise);
  }
  const Column alone = log_odds_of_effect(standard, Column::Ones(width.size()), width);
  Column probability = 1 / (1 + std::max(count, 1) * (-alone).exp());
  auto own = probability.head(count);
  own = probability_of_moving(alone.head(count));
  const SharedErrors errors{factors_.loadings(), factors_.uniqueness()};
  for (int sweep = 0; factors_.count() > 0 && sweep < SharedErrors::kSweeps; ++sweep) {
    Column rest = standard.head(count);
    const Column variance = errors.explain(own * (width.head(count) + rest.square()), rest);
    own = (own + 3 * probability_of_moving(log_odds_of_effect(rest, variance, width.head(count)))) /
          4;
  }
  return probability;
}

void JointAccount::contrast_levels(int change, const Moments& before, const Moments& after,
                                   std::vector<Contrast>& contrasts) const {
  const int columns = channels_->size();
  const int cut = segments_[change].end;
  const int first = count_of(contrasts);
  Column shift(columns);
  Column error(columns);
  for (int j = 0; j < columns; ++j) {
    const Dynamics& dynamics = innovations_.fits[j].dynamics;
    const Jump& jump = innovations_.jumps[change].estimates[j];
    Contrast level{"level", -1, channels_->all[j].column};
    if (dynamics.wanders()) {
      level.before = parts().baseline(cut - 1, j);
      const Jump& sharpened = innovations_.jumps[change].sharpened[j];
      level.after = level.before + sharpened.size;
      level.variance = std::min(sharpened.variance, 1e6) * after.variance[j];
      level.variance_before = level.variance_after = level.variance / 2;
    } else {
      const double reversion = 1 - dynamics.lags.ar.sum();
      const double trend = channels_->design.rightCols(1)(cut, 0) * dynamics.slopes.tail(1)[0];
      level.before = trend + before.mean[j] / reversion;
      level.after = trend + after.mean[j] / reversion;
      level.variance_before = before.mean_variance[j] / square(reversion);
      level.variance_after = after.mean_variance[j] / square(reversion);
      level.variance = level.variance_before + level.variance_after;
      level.df = std::max(before.freedom[j] + after.freedom[j], 1.0);
    }
    // The probabilities start from what each column says alone.
    const double alone = std::min(jump.variance, 1e6) * after.variance[j];
    const bool by_jump =
        dynamics.wanders() || (innovations_.jumps[change].taken[j] != 0 && alone < level.variance);
    shift[j] = by_jump ? jump.size : level.after - level.before;
    error[j] = std::sqrt(by_jump ? alone : level.variance);
    contrasts.push_back(level);
  }
  const Column probability = level_probability(shift, error);
  for (int j = 0; j < columns; ++j) contrasts[first + j].probability = probability[j];
}

void JointAccount::contrast_noise(const Moments& before, const Moments& after,
                                  std::vector<Contrast>& contrasts) const {
  const int columns = channels_->size();
  const int count = channels_->informative;
  // Of the logarithm of a deviation. Student noise has (df + 3) / df times a Gaussian's.
  Column heaviness = Column::Ones(columns);
  for (int j = 0; j < count; ++j) heaviness[j] += 3 / tails_.df(j);
  const Column doubt_before = heaviness / (2 * before.freedom.max(0.5));
  const Column doubt_after = heaviness / (2 * after.freedom.max(0.5));
  const Column log_odds =
      log_odds_of_effect((after.variance / before.variance).log() / 2, doubt_before + doubt_after,
                         Column::Constant(columns, square(kNoiseWidth)));
  Column probability = 1 / (1 + std::max(count, 1) * (-log_odds).exp());
  probability.head(count) = probability_of_moving(log_odds.head(count));
  for (int j = 0; j < columns; ++j) {
    contrasts.push_back({"noise", -1, channels_->all[j].column, std::log(before.variance[j]) / 2,
                         std::log(after.variance[j]) / 2, doubt_before[j], doubt_after[j],
                         doubt_before[j] + doubt_after[j], kInfinity, probability[j]});
  }
}

// The mean correlation of all pairs of informative columns, and the evidence that any differs.
Contrast JointAccount::contrast_correlation(const Statistics& before,
                                            const Statistics& after) const {
  const JointLayout at = innovations_.rows.layout();
  const int count = channels_->informative;
  Vector signs(count);
  for (int j = 0; j < count; ++j) signs[j] = channels_->all[j].scale.unit > 0 ? 1 : -1;
  const auto read = [&](const Statistics& sums, double& mean, double& variance) {
    Correlation correlation(at, sums, moments(sums).mean, least_variance_);
    Matrix& estimate = correlation.estimate;
    estimate =
        Matrix(signs.asDiagonal() * estimate.topLeftCorner(count, count) * signs.asDiagonal());
    const double pairs = count * (count - 1);
    mean = (estimate.sum() - count) / pairs;
    // Fisher's variance of an intraclass correlation.
    variance = 2 * square((1 - mean) * (1 + (count - 1) * mean)) /
               (pairs * std::max(correlation.freedom, 1.0));
    return correlation;
  };
  Contrast contrast{"correlation", -1, -1};
  Correlation one = read(before, contrast.before, contrast.variance_before);
  Correlation other = read(after, contrast.after, contrast.variance_after);
  contrast.variance = contrast.variance_before + contrast.variance_after;
  // Each is seen from what the two have in common.
  Matrix common = one.pooled_with(other).estimate;
  common.diagonal().array() += 1e-4;
  const Eigen::LLT<Matrix> root(common);
  if (root.info() != Eigen::Success) return contrast;
  double log_odds = 0;
  for (Correlation* side : {&one, &other}) {
    const Matrix half = root.matrixL().solve(side->estimate);
    const Matrix seen = root.matrixL().solve(half.transpose());
    const Vector unit = seen.diagonal().cwiseMax(1e-12).cwiseSqrt().cwiseInverse();
    side->estimate = unit.asDiagonal() * seen * unit.asDiagonal();
    log_odds += log_add(0, side->log_odds()) - std::log(2);
  }
  // Three of the four ways have a regime that differs.
  contrast.probability = std::max(-std::expm1(-log_odds - std::log(4)), 0.0);
  return contrast;
}

std::vector<Contrast> JointAccount::contrast(const Side& before, const Side& after) const {
  const auto starts_before = [](const Segment& segment, int row) { return segment.begin < row; };
  const auto left =
      std::lower_bound(segments_.begin(), segments_.end(), before.begin, starts_before);
  const JointRows& rows = innovations_.rows;
  Statistics gained = Statistics::Zero(rows.statistics_size());
  rows.accumulate(std::min(left->end, after.begin), std::max(left->end, after.begin), gained);
  if (after.begin < left->end) gained = -gained;
  const Statistics earlier = parts().pools[left->regime] + gained;
  const Statistics later = parts().pools[std::next(left)->regime] - gained;
  const Moments one = moments(earlier);
  const Moments other = moments(later);
  std::vector<Contrast> contrasts;
  if (level_varies_)
    contrast_levels(static_cast<int>(left - segments_.begin()), one, other, contrasts);
  if (noise_varies_) contrast_noise(one, other, contrasts);
  std::vector<int> place(channels_->size());
  for (int i = 0; i < count_of(contrasts); ++i) {
    const Channel& channel = channels_->all[i % channels_->size()];
    place[channel.column] = i;
    if (channel.twin >= 0) contrasts[i].probability = contrasts[place[channel.twin]].probability;
  }
  if (rows.has_products) contrasts.push_back(contrast_correlation(earlier, later));
  return contrasts;
}

}  // namespace vsbt
