#include "tree/variational.h"

#include <numeric>
#include <stdexcept>
#include <utility>

#include "base/sizes.h"

namespace vsbt {
namespace {

// With more pairs of node and regime than this, a tree from the search offers each node only the
// regimes near its level. That is a smaller family, so the bound stays a bound.
constexpr double kMostPairs = 1e4;

// Each gate of a tree from the search creeps on long after it is sharp. Many of them would keep the
// bound from resting, so each counts as this many rows: at the default, a rise of half a per cent.
constexpr double kRowsOfGate = 500;

}  // namespace

Variational::Variational(const Objective& objective, Tree tree, std::vector<RegimeUpdater> updaters)
    : objective_(objective),
      tree_(std::move(tree)),
      routing_(objective, tree_),
      beliefs_(tree_.size()),
      updaters_(std::move(updaters)),
      divergences_(count_of(updaters_)),
      regimes_(updaters_.size()),
      prior_concentration_(count_of(updaters_)),
      forms_(objective.table.statistics_size(), count_of(updaters_)) {
  for (int k = 0; k < count_of(updaters_); ++k) {
    prior_concentration_[k] = entry_for(objective.settings.tree_prior.concentration, k);
  }
  start_beliefs();
}

// The whole tree is present, and each node at the bottom is sure of its first regime.
void Variational::start_beliefs() {
  const bool narrow = objective_.settings.band < objective_.rows() &&
                      static_cast<double>(tree_.size()) * count_of(updaters_) > kMostPairs;
  const auto level = [this](int s) {
    return objective_.family.level(routing_.statistics().col(s));
  };
  LevelIndex levels;
  std::vector<bool> listed(updaters_.size());
  for (int s = 0; narrow && s < count_of(tree_); ++s) {
    const int k = tree_[s].first_regime;
    if (k >= 0 && !listed[k]) levels.add(level(s), k);
    if (k >= 0) listed[k] = true;
  }
  for (int s = 0; s < count_of(tree_); ++s) {
    std::vector<int>& regimes = beliefs_[s].regimes;
    if (narrow) {
      regimes = levels.nearest(level(s));
    } else {
      regimes.resize(updaters_.size());
      std::iota(regimes.begin(), regimes.end(), 0);
    }
    if (tree_[s].is_inner()) {
      beliefs_[s].split = 1;
      beliefs_[s].stop = 0;
      beliefs_[s].assignment = Column::Constant(count_of(regimes), 1.0 / count_of(regimes));
      continue;
    }
    const auto own =
        std::find(regimes.begin(), regimes.end(), tree_[s].first_regime) - regimes.begin();
    if (own == count_of(regimes)) regimes.push_back(tree_[s].first_regime);
    beliefs_[s].assignment = Column::Zero(count_of(regimes));
    beliefs_[s].assignment[own] = 1;
  }
}

// q(theta, tau) and q(pi): each node counts by the probability that it is a leaf with the regime.
void Variational::update_regimes() {
  Matrix pooled = Matrix::Zero(forms_.rows(), forms_.cols());
  concentration_ = prior_concentration_;
  for (int s = 0; s < count_of(tree_); ++s) {
    const NodeBelief& belief = beliefs_[s];
    for (int i = 0; i < count_of(belief.regimes); ++i) {
      const double share = belief.presence * belief.stop * belief.assignment[i];
      if (share == 0) continue;
      pooled.col(belief.regimes[i]) += share * routing_.statistics().col(s);
      concentration_[belief.regimes[i]] += share;
    }
    objective_.monitor.tick(pooled.rows() * count_of(belief.regimes));
  }
  for (int k = 0; k < count_of(updaters_); ++k) {
    RegimeUpdate update = updaters_[k](pooled.col(k));
    regimes_[k] = std::move(update.posterior);
    divergences_[k] = update.divergence;
    forms_.col(k) = regimes_[k]->expected_log_density();
    objective_.monitor.tick(10 * pooled.rows() + 500);
  }
  log_share_ = concentration_.unaryExpr(&digamma) - digamma(concentration_.sum());
}

void Variational::update_paths() {
  Matrix leaf_forms = Matrix::Zero(forms_.rows(), count_of(tree_));
  for (int s = 0; s < count_of(tree_); ++s) {
    const NodeBelief& belief = beliefs_[s];
    for (int i = 0; i < count_of(belief.regimes); ++i) {
      const double share = belief.presence * belief.stop * belief.assignment[i];
      if (share > 0) leaf_forms.col(s) += share * forms_.col(belief.regimes[i]);
    }
  }
  routing_.update_paths(leaf_forms);
}

// q(z, T) by context tree weighting: phi_s = (1 - g_s) sum_k rho_{s,k} + g_s prod phi_children.
// Returns ln phi at the root, which is the bound's terms for the data, the labels and the tree.
double Variational::update_tree() {
  std::vector<double> log_phi(tree_.size());
  for (int s = count_of(tree_) - 1; s >= 0; --s) {
    const Node& node = tree_[s];
    NodeBelief& belief = beliefs_[s];
    Column& rho = belief.assignment;
    for (int i = 0; i < rho.size(); ++i) {
      const int k = belief.regimes[i];
      rho[i] = log_share_[k] + forms_.col(k).dot(routing_.statistics().col(s));
    }
    const double highest = rho.maxCoeff();
    for (int i = 0; i < rho.size(); ++i) rho[i] = exp_or_zero(rho[i] - highest);
    log_phi[s] = highest + std::log(rho.sum());
    rho /= rho.sum();
    objective_.monitor.tick((forms_.rows() + 20) * rho.size());
    if (!node.is_inner()) continue;
    const double whole = std::log1p(-node.split_probability) + log_phi[s];
    const double divided =
        std::log(node.split_probability) + log_phi[node.left] + log_phi[node.left + 1];
    log_phi[s] = log_add(whole, divided);
    belief.split = 1 / (1 + std::exp(whole - divided));
    belief.stop = exp_or_zero(-log_add(0, std::min(divided - whole, -kImpossible)));
  }
  for (int s = 1; s < count_of(tree_); ++s) {
    const NodeBelief& parent = beliefs_[tree_[s].parent];
    beliefs_[s].presence = parent.presence * parent.split;
  }
  return log_phi[0];
}

// KL(q(pi) || p(pi)) + sum of KL(q(theta_k, tau_k) || p(theta_k, tau_k))
double Variational::divergence() const {
  double sum = log_gamma(concentration_.sum()) - log_gamma(prior_concentration_.sum());
  for (int k = 0; k < count_of(updaters_); ++k) {
    sum += log_gamma(prior_concentration_[k]) - log_gamma(concentration_[k]) +
           (concentration_[k] - prior_concentration_[k]) * log_share_[k] + divergences_[k];
  }
  return sum;
}

void Variational::run() {
  const Settings& settings = objective_.settings;
  const bool gated = tree_[0].gate_prior.has_value();
  const int gates = count_of(tree_) / 2;
  const bool has_many = settings.band < objective_.rows() && are_many(gates);
  const double least_rise =
      settings.tolerance * std::max<double>(objective_.rows(), has_many ? kRowsOfGate * gates : 0);
  while (count_of(bounds_) < settings.max_iterations && !converged_) {
    update_regimes();
    if (gated) {
      routing_.update_gates();
      update_paths();
    }
    const double bound =
        update_tree() + routing_.bound_terms() - divergence() + objective_.family.log_constant();
    if (!std::isfinite(bound)) throw std::domain_error("the lower bound is not finite");
    const double rise = bounds_.empty() ? kInfinity : bound - bounds_.back();
    // Large terms cancel in the bound. A fall within their rounding error means that it rests;
    // any other fall is kept in the trace and is never taken for convergence.
    const double rounding =
        1e-13 *
        (forms_.cwiseAbs().transpose() * routing_.statistics().col(0).cwiseAbs()).maxCoeff();
    converged_ = least_rise > 0 && rise < least_rise && rise > -rounding;
    if (!converged_ || rise >= 0) bounds_.push_back(bound);
  }
}

}  // namespace vsbt
