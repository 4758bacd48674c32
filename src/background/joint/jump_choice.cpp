#include "background/joint/jump_choice.h"

#include "background/joint/shared_errors.h"
#include "regimes/joint/sparsity.h"

namespace vsbt {
namespace {

// A jump that is taken is free: its prior variance is so many times that of its error.
constexpr double kFree = 1e6;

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

}  // namespace

JumpChoice choose_jumps(const std::vector<JumpSign>& signs, const Factors& factors) {
  const int count = count_of(signs);
  JumpChoice choice;
  Column error(count);
  Column standard(count);
  Column width(count);
  for (int i = 0; i < count; ++i) {
    const Jump& jump = choice.jumps.emplace_back(signs[i].jump);
    error[i] = std::isfinite(jump.variance) ? std::sqrt(jump.variance * signs[i].noise) : 0;
    standard[i] = error[i] > 0 ? jump.size / error[i] : 0;
    width[i] = jump.width(signs[i].noise);
  }
  Column gain(count);
  const auto weigh = [&] {
    Column log_odds(count);
    for (int i = 0; i < count; ++i) {
      gain[i] = choice.jumps[i].clarity(signs[i].noise) / 2;
      log_odds[i] = gain[i] - choice.jumps[i].cost(signs[i].noise);
    }
    return weigh_movers(log_odds);
  };
  Movers movers = weigh();
  Column moved = movers.probability;
  if (factors.count() > 0 && count > 1) {
    const SharedErrors errors = errors_of(signs, factors);
    const auto sharpen = [&](const Column& doubt) {
      Column rest = standard;
      const Column variance = errors.explain(doubt, rest);
      for (int i = 0; i < count; ++i)
        choice.jumps[i] = {rest[i] * error[i], variance[i] * signs[i].jump.variance};
      movers = weigh();
    };
    for (int sweep = 0; sweep < SharedErrors::kSweeps; ++sweep) {
      sharpen(moved * width);
      moved = (moved + 3 * movers.probability) / 4;
    }
    sharpen(kFree * (moved > 0.5).cast<double>());
  }
  choice.taken = moved > 0.5;
  if (choice.taken.any()) choice.cost = choice.taken.select(gain, 0).sum() - movers.log_odds;
  return choice;
}

}  // namespace vsbt
