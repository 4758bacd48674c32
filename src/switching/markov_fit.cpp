#include "switching/markov_fit.h"

#include <utility>

#include "base/priors.h"

namespace vsbt {
namespace {

constexpr int kMostChainUpdates = 200;
// A regime needs so many rows to have a level and a noise.
constexpr double kFewestRegimeRows = 2;
// Near their end the rises shrink geometrically, and by at least a twentieth where the data tell
// the regimes apart. So what is to come is at most so many times the last.
constexpr double kRisesToCome = 20;

// In the separation, from one round to the next.
constexpr double kLeastSharpening = 0.002;

// The response to an imaginary move is followed until it grows by less than this share.
constexpr double kResponseTolerance = 0.01;
constexpr int kMostResponseUpdates = 40;
constexpr double kImaginaryMoves = 0.01;

Matrix transition_prior(int regimes) {
  Matrix prior = Matrix::Constant(regimes, regimes, kPriorLeaves / (regimes - 1));
  prior.diagonal().fill(kPriorStays);
  return prior;
}

// E ln A, where each row of A has its Dirichlet posterior.
Matrix expected_log_chances(const Matrix& moves) {
  const Matrix counts = transition_prior(static_cast<int>(moves.cols())) + moves;
  Matrix logs = counts.unaryExpr(&digamma);
  for (int k = 0; k < counts.rows(); ++k) logs.row(k).array() -= digamma(counts.row(k).sum());
  return logs;
}

double log_normaliser_of(const Matrix& counts) {
  return counts.unaryExpr(&log_gamma).sum() - counts.rowwise().sum().unaryExpr(&log_gamma).sum();
}

double log_odds_of_leaving(const Matrix& moves, int regime) {
  const double stays = moves(regime, regime);
  return std::log((moves.row(regime).sum() - stays + kPriorLeaves) / (stays + kPriorStays));
}

// With a little more of each way out of this regime.
MarkovFit with_imaginary_moves(MarkovFit fit, int regime) {
  Vector ways = (fit.moves + transition_prior(fit.regimes())).row(regime);
  ways[regime] = 0;
  fit.moves.row(regime) += kImaginaryMoves / ways.sum() * ways;
  return fit;
}

}  // namespace

Matrix MarkovFit::all_moves() const {
  Matrix all = moves;
  all.diagonal() += (dwell - 1) * (moves.colwise().sum().transpose() - moves.diagonal());
  return all;
}

double MarkovFit::memory() const {
  const Matrix all = all_moves();
  const auto stays = [&all](int own, int other) {
    return all(own, own) / std::max(all(own, own) + all(own, other), 1e-300);
  };
  double least = 1;
  for (int k = 0; k < regimes(); ++k) {
    for (int j = 0; j < k; ++j) least = std::min(least, stays(k, j) + stays(j, k) - 1);
  }
  return least;
}

double MarkovFit::separation() const {
  double least = 1;
  for (int k = 0; k < regimes(); ++k) {
    const double share = membership.col(k).mean();
    const double variance = membership.col(k).squaredNorm() / membership.rows() - square(share);
    least = std::min(least, variance / std::max(share * (1 - share), 1e-300));
  }
  return least;
}

MarkovFit MarkovFit::with_dwell(int steps) const {
  MarkovFit other = *this;
  other.dwell = dwell + 1 - steps;
  other.moves = other.all_moves().cwiseMax(0);
  other.dwell = steps;
  return other;
}

MarkovFit MarkovFit::afresh() const {
  MarkovFit other = *this;
  other.stayed = membership;
  const Eigen::Index later = membership.rows() - 1;
  other.stayed.bottomRows(later).array() *= membership.topRows(later).array();
  return other;
}

MarkovFit MarkovFit::reordered(const std::vector<int>& order) const {
  MarkovFit other = *this;
  for (int k = 0; k < regimes(); ++k) {
    other.is_free[k] = is_free[order[k]];
    if (is_afresh()) other.stayed.col(k) = stayed.col(order[k]);
    other.membership.col(k) = membership.col(order[k]);
    for (int j = 0; j < regimes(); ++j) other.moves(k, j) = moves(order[k], order[j]);
  }
  for (Segment& pin : other.pins)
    pin.regime =
        static_cast<int>(std::find(order.begin(), order.end(), pin.regime) - order.begin());
  return other;
}

MarkovFit along_path(const std::vector<int>& path, int regimes) {
  MarkovFit fit{Matrix::Zero(count_of(path), regimes), Matrix::Zero(regimes, regimes)};
  for (int t = 0; t < count_of(path); ++t) {
    fit.membership(t, path[t]) = 1;
    if (t > 0) fit.moves(path[t - 1], path[t]) += 1;
  }
  return fit;
}

Matrix moves_along(const Segments& path, int first, int end, int regimes) {
  Matrix moves = Matrix::Zero(regimes, regimes);
  for (int i = first; i < end; ++i) {
    moves(path[i].regime, path[i].regime) += path[i].length() - 1;
    if (i > 0) moves(path[i - 1].regime, path[i].regime) += 1;
  }
  return moves;
}

// The regimes may be numbered in any order, and a fit is only one of those.
double log_prior_of_moves(const Matrix& moves) {
  const int regimes = static_cast<int>(moves.cols());
  const Matrix prior = transition_prior(regimes);
  return log_normaliser_of(prior + moves) - log_normaliser_of(prior) + log_gamma(regimes + 1) -
         kSwitchingCost - (regimes - 1) * kTermCost;
}

Vector regimes_ahead(const MarkovFit& fit, int step) {
  if (step < fit.membership.rows()) return fit.membership.row(step).transpose();
  const Matrix counts = transition_prior(fit.regimes()) + fit.moves;
  const Vector held = fit.membership.bottomRows(1).transpose() - fit.is_free;
  const Vector shares = fit.is_free.cwiseQuotient(counts.rowwise().sum());
  return held.cwiseMax(0) + counts.transpose().lazyProduct(shares);
}

MarkovModel::MarkovModel(const Partition& partition) : steps_(partition.objective()) {
  if (!partition.objective().family.reweighs()) return;
  const Regimes regimes = partition.posteriors();
  for (int k = 0; k < count_of(regimes); ++k)
    log_constant_ += regimes[k]->expected_log_density().dot(partition.pools()[k].statistics);
  for (const auto& [begin, end, regime] : partition.segments())
    log_constant_ -= regimes[regime]->log_densities(begin, end).sum();
}

double MarkovModel::Tangents::at(const std::vector<Statistics>& pools) const {
  double sum = -divergence;
  for (int k = 0; k < count_of(pools); ++k) sum += slopes[k].dot(pools[k]);
  return sum;
}

// evidence = E ln p(rows | parameters) - KL(posterior || prior)
MarkovModel::Tangents MarkovModel::tangents_at(const std::vector<Statistics>& pools) const {
  const Family& family = steps_.objective().family;
  Tangents tangents;
  for (const Statistics& pool : pools) {
    tangents.regimes.push_back(family.posterior(pool));
    tangents.slopes.push_back(tangents.regimes.back()->expected_log_density());
    tangents.divergence += tangents.slopes.back().dot(pool) - family.evidence(pool);
  }
  return tangents;
}

PathWeights MarkovModel::weigh(const MarkovFit& fit, const Regimes& regimes) const {
  Matrix fresh(fit.is_afresh() ? steps_.objective().rows() : 0, fit.regimes());
  for (int k = 0; fit.is_afresh() && k < fit.regimes(); ++k)
    fresh.col(k) = regimes[k]->log_densities_afresh();
  if (fit.is_afresh()) fresh = steps_.sum_by_step(std::move(fresh));
  PathWeights weights(steps_, steps_.log_densities(regimes), std::move(fresh),
                      expected_log_chances(fit.moves).array().exp(), fit.dwell);
  for (const Segment& pin : fit.pins) weights.pin(pin);
  steps_.objective().monitor.tick(weights.log_densities.size() * (10 + 2 * fit.regimes()));
  return weights;
}

MarkovFit MarkovModel::update(const MarkovFit& fit, std::vector<Statistics>& pools) const {
  const Objective& objective = steps_.objective();
  const auto is_idle = [](const Statistics& pool) { return row_count(pool) < kFewestRegimeRows; };
  if (fit.pins.empty() && std::any_of(pools.begin(), pools.end(), is_idle)) return {};
  const Tangents tangents = tangents_at(pools);
  auto [membership, moves, is_free, log_total, stayed] = smooth_paths(weigh(fit, tangents.regimes));
  MarkovFit next{
      std::move(membership), std::move(moves), std::move(is_free), fit.dwell, 0, fit.pins,
      std::move(stayed)};
  pools = pools_of(next);
  // Where the prior follows the rows, as for a regime without noise, a tangent may overshoot.
  double overshoot = tangents.at(pools);
  for (const Statistics& pool : pools) overshoot -= objective.family.evidence(pool);
  const double of_transitions =
      log_prior_of_moves(fit.moves) - expected_log_chances(fit.moves).cwiseProduct(fit.moves).sum();
  const double of_form =
      (fit.dwell > shortest_spell(objective.settings) ? std::log(kDwells.size()) : 0) +
      (fit.is_afresh() ? kTermCost : 0);
  next.score = log_total + log_constant_ - tangents.divergence - std::max(overshoot, 0.0) +
               of_transitions - of_form;
  if (!std::isfinite(next.score)) return {};
  return next;
}

MarkovFit MarkovModel::climb(MarkovFit fit, double tolerance, double least,
                             const std::function<bool(const MarkovFit&)>& gives_up) const {
  fit.score = -kInfinity;
  std::vector<Statistics> pools = pools_of(fit);
  for (int round = 0; round < kMostChainUpdates; ++round) {
    MarkovFit next = update(fit, pools);
    if (next.regimes() == 0) return next;
    // A rough start blurs the regimes for a few rounds.
    if (round > 0 && gives_up(next) && next.separation() < fit.separation() + kLeastSharpening)
      return {};
    // Where the weights of the rows are fixed, or the family is not quite conjugate, it may fall.
    const double rise = next.score - fit.score;
    if (rise > 0) fit = std::move(next);
    if (rise < tolerance || fit.score + kRisesToCome * rise < least) break;
  }
  return fit;
}

PathWeights MarkovModel::weights_of(const MarkovFit& fit) const {
  return weigh(fit, tangents_at(pools_of(fit)).regimes);
}

// By linear response (Giordano, Broderick and Jordan, 2015). An imaginary move shifts the odds of
// leaving by their variance, once the path and the regimes have followed. Alone, it shifts them by
// the variance that the Dirichlet law claims.
Matrix MarkovModel::transitions_of(const MarkovFit& fit) const {
  Matrix counts = transition_prior(fit.regimes()) + fit.all_moves();
  if (fit.separation() > 1 - kResponseTolerance) return counts;
  for (int k = 0; k < fit.regimes(); ++k) {
    MarkovFit plain = fit;
    MarkovFit pushed = with_imaginary_moves(fit, k);
    std::vector<Statistics> plain_pools = pools_of(fit);
    std::vector<Statistics> pushed_pools = plain_pools;
    const auto shift = [&] {
      return log_odds_of_leaving(pushed.moves, k) - log_odds_of_leaving(plain.moves, k);
    };
    const double claimed = shift();
    double inflation = 1;
    for (int round = 0; round < kMostResponseUpdates; ++round) {
      plain = update(plain, plain_pools);
      pushed = update(pushed, pushed_pools);
      if (plain.regimes() == 0 || pushed.regimes() == 0) break;
      pushed = with_imaginary_moves(std::move(pushed), k);
      const double before = std::exchange(inflation, std::max(shift() / claimed, inflation));
      if (inflation < (1 + kResponseTolerance) * before) break;
    }
    // No fewer than the prior's.
    counts.row(k) /= std::min(inflation, counts.row(k).sum() / (kPriorStays + kPriorLeaves));
  }
  return counts;
}

}  // namespace vsbt
