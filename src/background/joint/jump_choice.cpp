#include "background/joint/jump_choice.h"

#include "background/joint/shared_errors.h"
#include "background/season/period_guess.h"
#include "regimes/joint/sparsity.h"

namespace vsbt {
namespace {

// A jump that is taken is free: its prior variance is so many times that of its error.
constexpr double kFree = 1e6;
// The prior share of jumps that are a common factor's. The rest are of any columns, or of all.
constexpr double kCommonShare = 0.25;

// Two estimates are as correlated as their columns only if they read the same rows. So each loading
// is scaled by the cosine between its transient and the mean one.
SharedErrors errors_of(const std::vector<JumpSign>& signs, const Factors& factors) {
  Eigen::Index length = 0;
  for (const JumpSign& sign : signs) length = std::max(length, sign.transient.size());
  Vector mean = Vector::Zero(length);
  for (const JumpSign& sign : signs)
    mean.head(sign.transient.size()) += sign.transient.matrix().normalized();
  mean.normalize();
  SharedErrors errors{Matrix(signs.size(), factors.count()), Column(signs.size())};
  for (int i = 0; i < count_of(signs); ++i) {
    const JumpSign& sign = signs[i];
    const double cosine =
        std::isfinite(sign.jump.variance)
            ? mean.head(sign.transient.size()).dot(sign.transient.matrix().normalized())
            : 0;
    errors.loadings.row(i) = cosine * factors.loadings().row(sign.channel);
    errors.uniqueness[i] = 1 - square(cosine) * (1 - factors.uniqueness()[sign.channel]);
  }
  return errors;
}

// Each estimate in units of its error, which is 0 where the rows say nothing.
struct Standard {
  explicit Standard(const std::vector<JumpSign>& signs) : error(signs.size()), size(signs.size()) {
    for (int i = 0; i < count_of(signs); ++i) {
      const Jump& jump = signs[i].jump;
      error[i] = std::isfinite(jump.variance) ? std::sqrt(jump.variance * signs[i].noise) : 0;
      size[i] = error[i] > 0 ? jump.size / error[i] : 0;
    }
  }

  Column error;
  Column size;
};

// Any columns, each by a size of its own. `errors` is null if they share nothing.
JumpChoice own_jumps(const std::vector<JumpSign>& signs, const SharedErrors* errors) {
  const int count = count_of(signs);
  JumpChoice choice;
  Column width(count);
  for (int i = 0; i < count; ++i)
    width[i] = choice.jumps.emplace_back(signs[i].jump).width(signs[i].noise);
  Column gain(count);
  Column log_odds(count);
  const auto weigh = [&] {
    for (int i = 0; i < count; ++i) {
      gain[i] = choice.jumps[i].clarity(signs[i].noise) / 2;
      log_odds[i] = gain[i] - choice.jumps[i].cost(signs[i].noise);
    }
    return weigh_movers(log_odds);
  };
  Movers movers = weigh();
  Column moved = movers.probability;
  if (errors != nullptr) {
    const Standard standard(signs);
    const auto sharpen = [&](const Column& doubt) {
      Column rest = standard.size;
      const Column variance = errors->explain(doubt, rest);
      for (int i = 0; i < count; ++i)
        choice.jumps[i] = {rest[i] * standard.error[i], variance[i] * signs[i].jump.variance};
      movers = weigh();
    };
    for (int sweep = 0; sweep < SharedErrors::kSweeps; ++sweep) {
      sharpen(moved * width);
      moved = (moved + 3 * movers.probability) / 4;
    }
    sharpen(kFree * (moved > 0.5).cast<double>());
  }
  choice.taken = moved > 0.5;
  // A column that is left out cannot pay for those that are taken.
  if (choice.taken.any())
    choice.cost = choice.taken.select(gain, 0).sum() -
                  weigh_movers(choice.taken.select(log_odds, log_odds.min(0))).log_odds;
  return choice;
}

// The first factor jumped, and took each column along by its loading: one size for all.
JumpChoice common_jump(const std::vector<JumpSign>& signs, const SharedErrors& errors,
                       const Factors& factors, double inflation) {
  const int count = count_of(signs);
  const Standard standard(signs);
  Column along(count);
  for (int i = 0; i < count; ++i)
    along[i] = factors.loadings()(signs[i].channel, 0) * std::sqrt(signs[i].noise);
  const Column direction = (standard.error > 0).select(along / standard.error, 0);
  const Column weights = errors.solve(direction);
  const double information = std::max((weights * direction).sum(), 1e-100);
  const Jump factor{(weights * standard.size).sum() / information, 1 / information};
  const double overstated = (factor.clarity(1) - factor.clarity(inflation)) / 2;
  JumpChoice choice{
      {}, standard.error > 0, overstated + factor.cost(inflation) - std::log(kCommonShare)};
  // Each column may have gone a little further or less far, so it keeps its own error.
  for (int i = 0; i < count; ++i)
    choice.jumps.push_back({factor.size * along[i], signs[i].jump.variance});
  return choice;
}

// Against no jump.
double log_odds_of(const JumpChoice& choice, const Standard& standard, const SharedErrors& errors) {
  Column shift(standard.size.size());
  for (int i = 0; i < shift.size(); ++i)
    shift[i] =
        choice.taken[i] && standard.error[i] > 0 ? choice.jumps[i].size / standard.error[i] : 0;
  return (errors.solve(shift) * (standard.size - shift / 2)).sum() - choice.cost;
}

}  // namespace

JumpChoice choose_jumps(const std::vector<JumpSign>& signs, const Factors& factors,
                        double inflation) {
  if (factors.count() == 0 || signs.size() < 2) return own_jumps(signs, nullptr);
  const SharedErrors errors = errors_of(signs, factors);
  JumpChoice own = own_jumps(signs, &errors);
  if (own.taken.any()) own.cost -= std::log1p(-kCommonShare);
  JumpChoice common = common_jump(signs, errors, factors, inflation);
  const Standard standard(signs);
  const double rival = std::max(log_odds_of(own, standard, errors), 0.0);
  return log_odds_of(common, standard, errors) > rival ? common : own;
}

double factor_inflation(const Cells& residual, const Whitener& whitener, double kept) {
  const Factors& factors = whitener.factors();
  if (factors.count() == 0) return 1;
  const Column weights =
      factors.loadings().col(0).array() / factors.uniqueness() / whitener.noise();
  const Column score = ((residual * whitener.root()).colwise() * weights).colwise().sum();
  Column sum = score;
  for (int t = count_of(sum) - 2; t >= 0; --t) sum[t] += kept * sum[t + 1];
  const double ratio = robust_variance(sum.square()) / robust_variance(score.square());
  return std::max(ratio * (1 - square(kept)), 1.0);
}

}  // namespace vsbt
